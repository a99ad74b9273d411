#include "engine/thread_pool.h"

#include <utility>
#include <vector>

#include "engine/cores.h"
#include "engine/failure.h"
#include "engine/threads.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

inline constexpr std::chrono::milliseconds kPollInterval{100};

#ifdef PCRE_TO_CPP_THREADS

// The threads sleep between jobs. A new one would often share its parent's core for longer than a
// job takes.
class ThreadPool::Threads {
 public:
  explicit Threads(ThreadPool& pool) : pool_(pool) {}

  ~Threads() {
    Lock lock(mutex_);
    dismiss(lock);
  }

  void run(const Job& job) {
    Lock lock(mutex_);
    job_ = &job;
    serve(0, lock);
    if (pool_.poll_ == nullptr && job.is_last) dismiss(lock);
    while (!idle_.wait_for(lock, kPollInterval, [this] { return busy_ == 0; })) {
      without(lock, [this] { pool_.check_in(0); });
    }
    job_ = nullptr;
    pool_.failed_ = false;
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  // Each finishes its share first.
  void dismiss(Lock& lock) {
    dismissed_ = true;
    lock.unlock();
    wanted_.notify_all();
    for (std::thread& thread : threads_) thread.join();
    threads_.clear();
    lock.lock();
  }

  void note(const std::exception_ptr& failure) {
    if (!failure || failure_) return;
    failure_ = failure;
    pool_.failed_ = true;
  }

  template <typename Action>
  void without(Lock& lock, Action action) {
    lock.unlock();
    const std::exception_ptr failure = thrown_by(action);
    // Taking a share is mostly over sooner than a sleeping thread would wake.
    constexpr int kTriesAwake = 400;
    for (int tries = 0; tries < kTriesAwake && !lock.try_lock(); ++tries) std::this_thread::yield();
    if (!lock.owns_lock()) lock.lock();
    note(failure);
  }

  bool has_work() const { return job_ != nullptr && !failure_ && job_->has_more(); }

  void serve(size_t member, Lock& lock) {
    ++busy_;
    while (has_work()) {
      note(thrown_by([&] { job_->take(member); }));
      if (failure_) break;
      if (has_work()) call_another();
      without(lock, [&, job = job_] {
        job->work(member);
        pool_.check_in(member);
      });
    }
    if (--busy_ == 0) idle_.notify_one();
  }

  // If the system has no more threads, those that there are do the work.
  void call_another() {
    const size_t members = threads_.size() + 1;
    if (busy_ < members) return wanted_.notify_one();
    if (members == pool_.size_) return;
    thrown_by([&] { threads_.emplace_back([this, members] { stand_by(members); }); });
  }

  void stand_by(size_t member) {
    Lock lock(mutex_);
    while (true) {
      wanted_.wait(lock, [this] { return dismissed_ || has_work(); });
      if (dismissed_) return;
      serve(member, lock);
      if (job_->is_last) return;
    }
  }

  ThreadPool& pool_;
  std::mutex mutex_;
  std::condition_variable wanted_;
  std::condition_variable idle_;
  std::vector<std::thread> threads_;
  const Job* job_ = nullptr;
  size_t busy_ = 0;
  bool dismissed_ = false;
  std::exception_ptr failure_;
};

#else

class ThreadPool::Threads {};

#endif

PCRE_TO_CPP_FUNCTION ThreadPool::ThreadPool([[maybe_unused]] unsigned threads, Poll poll)
    : poll_(poll) {
#ifdef PCRE_TO_CPP_THREADS
  if (threads == 0) threads = usable_cores();
  if (threads <= 1) return;
  size_ = threads;
  threads_ = std::make_unique<Threads>(*this);
#endif
}

PCRE_TO_CPP_FUNCTION ThreadPool::~ThreadPool() = default;

PCRE_TO_CPP_FUNCTION void ThreadPool::run(const Job& job) {
#ifdef PCRE_TO_CPP_THREADS
  if (threads_) return threads_->run(job);
#endif
  while (job.has_more()) {
    job.take(0);
    job.work(0);
    check_in(0);
  }
}

PCRE_TO_CPP_FUNCTION void ThreadPool::check_in(size_t member) {
  // The failure that came first is the one that the caller gets.
  if (failed_.load(std::memory_order_relaxed)) fail_with(std::exception());
  if (member != 0 || poll_ == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_poll_ < kPollInterval) return;
  last_poll_ = now;
  poll_();
}

}  // namespace PCRE_TO_CPP_NAMESPACE::detail
