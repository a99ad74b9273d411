// Threads that work through a row of shares. The calling thread is one of them.
#ifndef PCRE_TO_CPP_ENGINE_THREAD_POOL_H_
#define PCRE_TO_CPP_ENGINE_THREAD_POOL_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <memory>

#include "engine/engine.h"
#include "pcre_to_cpp/config.h"

namespace PCRE_TO_CPP_NAMESPACE::detail {

template <typename Action>
std::exception_ptr thrown_by(Action action) {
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

// Refers to a callable, which must outlive it. <functional> would lengthen the compile of every
// self-contained file.
template <typename Result, typename... Parameters>
class CallableRef {
 public:
  template <typename Callable>
  CallableRef(const Callable& callable)  // NOLINT(google-explicit-constructor)
      : callable_(&callable), call_([](const void* erased, Parameters... arguments) -> Result {
          return (*static_cast<const Callable*>(erased))(arguments...);
        }) {}

  Result operator()(Parameters... arguments) const { return call_(callable_, arguments...); }

 private:
  const void* callable_;
  Result (*call_)(const void*, Parameters...);
};

class ThreadPool {
 public:
  // Called on the calling thread some ten times a second. It throws to stop the work.
  using Poll = void (*)();

  // Members are numbered from 0, which is the calling thread. The last two take that number.
  // Make a Job in the call of `run`, so that its callables last.
  struct Job {
    // These two are called by one member at a time.
    CallableRef<bool> has_more;
    CallableRef<void, size_t> take;
    CallableRef<void, size_t> work;
    // No job follows, so the threads end without a sleep, and two wakings are saved.
    bool is_last = false;
  };

  // No `threads` means one for each usable core. `poll` may be null.
  PCRE_TO_CPP_FUNCTION ThreadPool(unsigned threads, Poll poll);
  PCRE_TO_CPP_FUNCTION ~ThreadPool();

  size_t size() const { return size_; }

  // Starts no more threads than there are shares. Throws the first exception of any member.
  PCRE_TO_CPP_FUNCTION void run(const Job& job);

  // For long work to call now and then. It throws if the job is to stop.
  PCRE_TO_CPP_FUNCTION void check_in(size_t member);

  // Has an engine check in for a member.
  class Watch : public Interrupt {
   public:
    Watch(ThreadPool& pool, size_t member) : Interrupt{&ask, this}, pool_(pool), member_(member) {}
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;

   private:
    static bool ask(void* watch) {
      const Watch& self = *static_cast<const Watch*>(watch);
      self.pool_.check_in(self.member_);
      return false;
    }

    ThreadPool& pool_;
    size_t member_;
  };

 private:
  class Threads;

  size_t size_ = 1;
  Poll poll_;
  std::chrono::steady_clock::time_point last_poll_ = std::chrono::steady_clock::now();
  std::atomic<bool> failed_{false};
  std::unique_ptr<Threads> threads_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail

#endif  // PCRE_TO_CPP_ENGINE_THREAD_POOL_H_
