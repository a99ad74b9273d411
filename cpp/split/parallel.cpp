#include "pcre_to_cpp/parallel.h"

#include <algorithm>
#include <atomic>
#include <memory>
#include <new>

#include "automaton/scan.h"
#include "automaton/synchronise.h"
#include "engine/failure.h"
#include "engine/thread_pool.h"
#include "engine/threads.h"
#include "simd/x86.h"
#include "split/searcher.h"
#include "split/vectors.h"

namespace PCRE_TO_CPP_NAMESPACE {

namespace detail {

// A position where both states are certain.
struct Seam {
  const uint8_t* at;
  uint32_t left;
  uint32_t right;
};

// The start, the end, and places between them that are about one share apart.
inline std::vector<Seam> find_seams(const Automaton& automaton, const Text& text) {
  // A share and its offsets stay in a core's own cache.
  constexpr size_t kShare = 32 * kBlockStride;
  constexpr size_t kSearch = 1024;
  const Machine& machine = *automaton.cuts;
  std::vector<Seam> seams{{text.begin, 0, 0}};
  for (size_t offset = kShare; offset < text.size() - (std::min)(text.size(), kShare / 2);
       offset += kShare) {
    const Text window{text.boundary_near(offset), text.boundary_near(offset + kSearch),
                      text.encoding};
    const std::optional<KnownState> left =
        synchronise_left(automaton.alphabet, machine.left, window);
    if (!left) continue;
    const std::optional<uint32_t> right =
        peek_right(automaton.alphabet, machine, text.from(left->at), 0);
    if (right) seams.push_back({left->at, left->state, *right});
  }
  seams.push_back({text.end, 0, 0});
  return seams;
}

// Lets numbered shares through in order.
class Turns {
 public:
#ifdef PCRE_TO_CPP_THREADS
  void wait_for(size_t share) {
    // Between shares of one size, a turn comes sooner than a sleeping thread would wake. Behind a
    // share that has no seam, or a thread that has no core, it takes long.
    constexpr int kTriesAwake = 100;
    const auto has_come = [&] { return turn_.load(std::memory_order_acquire) == share; };
    for (int tries = 0; tries < kTriesAwake; ++tries) {
      if (has_come()) return;
      std::this_thread::yield();
    }
    std::unique_lock<std::mutex> lock(mutex_);
    passed_.wait(lock, has_come);
  }

  void pass_on() {
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      turn_.fetch_add(1, std::memory_order_release);
    }
    passed_.notify_all();
  }

 private:
  std::atomic<size_t> turn_{0};
  std::mutex mutex_;
  std::condition_variable passed_;
#else
  void wait_for(size_t /*share*/) {}
  void pass_on() {}
#endif
};

// Threads take the shares in order. Each scans into a buffer of its own, and then calls
// in_turn(ends, count), in the order of the text, and in_parallel(ends, count, ends before them).
template <typename InTurn, typename InParallel>
class ParallelScan {
 public:
  ParallelScan(const Automaton& automaton, const Text& text, InTurn in_turn, InParallel in_parallel)
      : automaton_(automaton),
        text_(text),
        seams_(find_seams(automaton, text)),
        in_turn_(in_turn),
        in_parallel_(in_parallel) {}

  // Returns the number of ends.
  size_t run(unsigned threads) {
    const size_t shares = seams_.size() - 1;
    ThreadPool pool(static_cast<unsigned>(std::min<size_t>(threads, shares)), nullptr);
    // Shares are too short to pass through the pool's lock, so each member takes one long turn.
    size_t idle = pool.size();
    std::atomic<size_t> next{0};
    const auto work_on_shares = [&](size_t /*member*/) {
      Member member;
      while ((member.share = next++) < shares) work(member);
    };
    pool.run({[&] { return idle != 0; }, [&](size_t /*member*/) { --idle; }, work_on_shares,
              /*is_last=*/true});
    if (failed_) throw_on_failure(Status::out_of_memory);
    return total_;
  }

 private:
  struct Member {
    size_t share = 0;
    std::unique_ptr<uint32_t[]> buffer;
    size_t capacity = 0;
  };

  // It does not throw, since later shares wait for its turn.
  void work(Member& member) {
    const size_t share = member.share;
    const size_t needed = static_cast<size_t>(seams_[share + 1].at - seams_[share].at) + 1;
    if (needed > member.capacity) {
      member.buffer.reset(new (std::nothrow) uint32_t[needed + kBlockStride]);
      member.capacity = member.buffer ? needed + kBlockStride : 0;
    }
    uint32_t* const ends = member.buffer.get();
    ArraySink sink(ends, member.capacity);
    const bool scanned = ends != nullptr && scan_share(share, sink) == Status::ok;
    const size_t count = sink.count();

    turns_.wait_for(share);
    const size_t before = total_;
    total_ += count;
    if (!scanned || thrown_by([&] { in_turn_(ends, count); })) failed_ = true;
    turns_.pass_on();
    if (scanned) in_parallel_(ends, count, before);
  }

  Status scan_share(size_t share, Sink& sink) const {
    const Seam& from = seams_[share];
    const Seam& to = seams_[share + 1];
    Scan scan(automaton_, Operation::ends);
    if (share != 0) scan.resume(from.left);
    const auto offset = static_cast<uint32_t>(from.at - text_.begin);
    const Status status = scan.advance(text_.from(from.at).before(to.at), offset, to.right, sink);
    if (to.at == text_.end) scan.finish(static_cast<uint32_t>(text_.size()), sink);
    return status;
  }

  const Automaton& automaton_;
  Text text_;
  std::vector<Seam> seams_;
  InTurn in_turn_;
  InParallel in_parallel_;
  Turns turns_;
  // Only the thread whose turn it is touches these.
  size_t total_ = 0;
  bool failed_ = false;
};

// Plain stores would first read each line from memory, whose bandwidth the threads share.
inline void copy_past_the_cache(const uint32_t* from, size_t count, uint32_t* to) {
  size_t done = 0;
#ifdef PCRE_TO_CPP_X86
  for (; done != count && reinterpret_cast<uintptr_t>(to + done) % 16 != 0; ++done) {
    to[done] = from[done];
  }
  for (; count - done >= 4; done += 4) {
    _mm_stream_si128(reinterpret_cast<__m128i*>(to + done),
                     _mm_loadu_si128(reinterpret_cast<const __m128i*>(from + done)));
  }
  _mm_sfence();
#endif
  std::copy(from + done, from + count, to + done);
}

inline bool can_share(const Engine& engine, const Text& text, unsigned threads) {
  constexpr size_t kWorthAThread = size_t{256} * 1024;
  return engine.automaton != nullptr && threads != 1 && text.size() >= kWorthAThread &&
         text.size() <= kMaxTextSize &&
         (engine.searcher == nullptr ||
          !outruns_threads(*engine.searcher, engine.as_read(text), threads));
}

PCRE_TO_CPP_FUNCTION size_t parallel_ends(const Engine& engine, const Text& text, unsigned threads,
                                          uint32_t* ends, size_t capacity) {
  if (!can_share(engine, text, threads)) {
    ArraySink sink(ends, (std::min)(capacity, text.size() + 64));
    throw_on_failure(engine.run(Operation::ends, text, sink));
    return sink.count();
  }
  constexpr size_t kTooLargeForTheCache = size_t{16} << 20;
  const auto copy = [&](const uint32_t* found, size_t count, size_t before) {
    if (before >= capacity) return;
    count = (std::min)(count, capacity - before);
    if (text.size() >= kTooLargeForTheCache) {
      copy_past_the_cache(found, count, ends + before);
    } else {
      std::copy_n(found, count, ends + before);
    }
  };
  return ParallelScan(
             *engine.automaton, engine.as_read(text), [](const uint32_t*, size_t) {}, copy)
      .run(threads);
}

}  // namespace detail

PCRE_TO_CPP_FUNCTION size_t parallel_ends(const Splitter& splitter, std::string_view text,
                                          unsigned threads, uint32_t* ends, size_t capacity) {
  return detail::parallel_ends(splitter.definition().engine, detail::as_text(text), threads, ends,
                               capacity);
}

PCRE_TO_CPP_FUNCTION std::vector<uint32_t> parallel_ends(const Splitter& splitter,
                                                         std::string_view text, unsigned threads) {
  const detail::Engine& engine = splitter.definition().engine;
  if (!detail::can_share(engine, detail::as_text(text), threads)) return splitter.ends(text);
  std::vector<uint32_t> ends;
  const auto append = [&](const uint32_t* found, size_t count) {
    if (count == 0) return;
    detail::reserve_by_density(ends, ends.size() + count, found[count - 1], text.size());
    ends.insert(ends.end(), found, found + count);
  };
  const auto nothing = [](const uint32_t*, size_t, size_t) {};
  detail::ParallelScan(*engine.automaton, engine.as_read(detail::as_text(text)), append, nothing)
      .run(threads);
  return detail::without_spare_capacity(std::move(ends));
}

}  // namespace PCRE_TO_CPP_NAMESPACE
