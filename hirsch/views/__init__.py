"""What people look at: terminal views, progress, notebooks and plots."""
