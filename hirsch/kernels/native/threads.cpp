// Threads that live for one sweep, so that a fork between sweeps finds none.
#include <atomic>
#include <thread>

#include "loops.hpp"

namespace hirsch {

void run_together(int workers, void (*work)(void*, int, int), void* context) {
    std::thread threads[MOST_THREADS];
    std::atomic<int> team{0};
    int started = 1;
    try {
        for (; started < workers; ++started) {
            threads[started] = std::thread([&, worker = started] {
                while (team == 0) yield_thread();
                work(context, worker, team);
            });
        }
    } catch (const std::exception&) {
        // The system has no more threads to give: those that started share the work.
    }
    team = started;
    work(context, 0, started);
    for (int worker = 1; worker < started; ++worker) threads[worker].join();
}

void yield_thread() { std::this_thread::yield(); }

}  // namespace hirsch
