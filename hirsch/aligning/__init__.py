"""Between a caller and the engine.

`options` checks the call, `pair` tries each of the `layouts`, `windows` narrows a long x, and
`optimum` hands the letters to the engine.
"""
