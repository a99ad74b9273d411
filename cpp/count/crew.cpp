#include "count/crew.h"

#include <exception>
#include <vector>

#include "engine/failure.h"
#include "engine/threads.h"

#ifdef PCRE_TO_CPP_THREADS
#include <condition_variable>
#include <mutex>
#endif

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline constexpr std::chrono::milliseconds kPollInterval{100};

#ifdef PCRE_TO_CPP_THREADS

class Crew::Run {
 public:
  Run(Crew& crew, const Job& job) : crew_(crew), job_(job) {}

  void to_the_end() {
    serve(0);
    std::unique_lock<std::mutex> lock(mutex_);
    while (!left_.wait_for(lock, kPollInterval, [this] { return gone_ == threads_.size() + 1; })) {
      lock.unlock();
      note(thrown_by([this] { crew_.check_in(0); }));
      lock.lock();
    }
    lock.unlock();
    for (std::thread& thread : threads_) thread.join();
    crew_.failed_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  template <typename Action>
  static std::exception_ptr thrown_by(Action action) {
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
    try {
      action();
    } catch (const std::exception&) {
      return std::current_exception();
    }
#else
    action();
#endif
    return nullptr;
  }

  void note(const std::exception_ptr& failure) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!failure || failure_) return;
    failure_ = failure;
    crew_.failed_ = true;
  }

  // The newest member brings in the next, if there is work for it and the system has a thread.
  bool take_share(size_t member) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (crew_.failed_ || !job_.has_more()) return false;
    // After a share that fails half taken, nobody may take the next.
    failure_ = thrown_by([&] { job_.take(member); });
    if (failure_) {
      crew_.failed_ = true;
      return false;
    }
    if (member == threads_.size() && member + 1 < crew_.size_ && job_.has_more()) {
      thrown_by([&] { threads_.emplace_back([this, member] { serve(member + 1); }); });
    }
    return true;
  }

  void serve(size_t member) {
    note(thrown_by([&] {
      while (take_share(member)) {
        job_.work(member);
        crew_.check_in(member);
      }
    }));
    const std::lock_guard<std::mutex> lock(mutex_);
    ++gone_;
    left_.notify_one();
  }

  Crew& crew_;
  const Job& job_;
  std::mutex mutex_;
  std::condition_variable left_;
  std::vector<std::thread> threads_;
  size_t gone_ = 0;
  std::exception_ptr failure_;
};

#endif

PCRE_TO_CPP_FUNCTION Crew::Crew([[maybe_unused]] unsigned threads, Poll poll) : poll_(poll) {
#ifdef PCRE_TO_CPP_THREADS
  if (threads == 0) threads = std::thread::hardware_concurrency();
  if (threads != 0) size_ = threads;
#endif
}

PCRE_TO_CPP_FUNCTION void Crew::run(const Job& job) {
#ifdef PCRE_TO_CPP_THREADS
  if (size_ > 1) return Run(*this, job).to_the_end();
#endif
  while (job.has_more()) {
    job.take(0);
    job.work(0);
    check_in(0);
  }
}

PCRE_TO_CPP_FUNCTION void Crew::check_in(size_t member) {
  // The failure that came first is the one that the caller gets.
  if (failed_.load(std::memory_order_relaxed)) fail_with(std::exception());
  if (member != 0 || poll_ == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
