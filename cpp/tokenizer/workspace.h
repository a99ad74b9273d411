// The memory that a call needs. A tokenizer keeps it between calls, above all for the model's
// cache.
#ifndef PCRE_TO_CPP_TOKENIZER_WORKSPACE_H_
#define PCRE_TO_CPP_TOKENIZER_WORKSPACE_H_

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

#include "engine/failure.h"
#include "engine/sink.h"
#include "model/encoder.h"
#include "pcre_to_cpp/c_pretokens.h"
#include "pcre_to_cpp/config.h"
#include "tokenizer/tables.h"

namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer {

// An array that grows. Unlike a vector, it does not touch memory before it is used.
class Numbers : public Sink {
 public:
  Numbers() : Sink{nullptr, nullptr, &grow} {}
  Numbers(const Numbers&) = delete;
  Numbers& operator=(const Numbers&) = delete;
  ~Numbers() { std::free(begin_); }

  uint32_t* begin() const { return begin_; }
  uint32_t* end() const { return next; }
  size_t size() const { return static_cast<size_t>(next - begin_); }
  size_t capacity() const { return static_cast<size_t>(limit - begin_); }

  void keep_at_most(size_t count) { next = begin_ + (std::min)(count, size()); }
  void make_room(size_t count) {
    if (room() < count) reallocate(size() + (std::max)(count, size()));
  }
  void fill_up_to(size_t count, uint32_t value) {
    make_room(count - size());
    next = std::fill_n(next, count - size(), value);
  }

  // The caller frees the result, which is never null.
  uint32_t* release() {
    if (room() >= size()) reallocate(size() + 1);
    next = limit = nullptr;
    return std::exchange(begin_, nullptr);
  }

  void clear() {
    std::free(begin_);
    begin_ = next = limit = nullptr;
  }

 private:
  static void grow(Sink& sink) { static_cast<Numbers&>(sink).make_room(256); }

  PCRE_TO_CPP_NOINLINE void reallocate(size_t capacity) {
    const size_t kept = size();
    const bool fits = capacity <= PTRDIFF_MAX / sizeof *begin_;
    void* moved = fits ? std::realloc(begin_, capacity * sizeof *begin_) : nullptr;
    if (moved == nullptr) fail_with(std::bad_alloc());
    begin_ = static_cast<uint32_t*>(moved);
    next = begin_ + kept;
    limit = begin_ + capacity;
  }

  uint32_t* begin_ = nullptr;
};

struct Workspace {
  // The splitter fills about half of it before the model takes over, which the cache then holds.
  static constexpr size_t kRunSize = 6144;
  static constexpr size_t kShortText = 512;

  explicit Workspace(const model::Model& model) : encoder(model) {
    pretokens.release = [](void* memory) { std::free(memory); };
  }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() { pcre_to_cpp_pretokens_free(&pretokens); }

  // So that one long text does not leave its memory behind for good.
  void tidy() {
    constexpr size_t kMostKept = size_t{8} << 20;
    size_t kept = (texts[0].capacity() + texts[1].capacity() + ids.capacity()) * sizeof(uint32_t);
    for (const pcre_to_cpp_buffer& buffer : pretokens.buffers) kept += buffer.capacity;
    ids.keep_at_most(0);
    if (kept <= kMostKept) return;
    pcre_to_cpp_pretokens_free(&pretokens);
    for (Numbers* numbers : {texts, texts + 1, &ids}) numbers->clear();
  }

  model::Encoder encoder;
  pcre_to_cpp_pretokens pretokens{};
  Numbers texts[2];  // Those of a pair.
  Numbers ids;       // For a caller that copies the result. It is empty at first.
  uint32_t run[kRunSize];
  uint8_t short_text[kShortText + steps::kSlack] = {};
};

// There are as many as calls have run at one time. No call waits for another, so a child that is
// forked in the middle of one goes on without it.
class Workspaces {
 private:
  friend class Lease;

  struct alignas(64) Place {
    std::atomic<bool> taken{false};
    std::unique_ptr<Workspace> workspace;
  };

  static constexpr size_t kPlaces = 256;
  Place places_[kPlaces];
};

class Lease {
 public:
  PCRE_TO_CPP_INLINE explicit Lease(const Tables& tables) {
    // A thread comes back to the one that its core has in the cache.
    static thread_local size_t last = 0;
    for (size_t tried = 0, index = last; tried < Workspaces::kPlaces; ++tried, ++index) {
      Workspaces::Place& place = tables.workspaces->places_[index % Workspaces::kPlaces];
      if (place.taken.exchange(true, std::memory_order_acquire)) continue;
      if (tried != 0) last = index % Workspaces::kPlaces;
      place_.reset(&place);
      break;
    }
    std::unique_ptr<Workspace>& owner = place_ ? place_->workspace : own_;
    if (!owner) owner = std::make_unique<Workspace>(tables.model);
    workspace_ = owner.get();
  }

  Workspace& operator*() const { return *workspace_; }
  Workspace* operator->() const { return workspace_; }

 private:
  struct GiveBack {
    void operator()(Workspaces::Place* place) const {
      if (place->workspace) place->workspace->tidy();
      place->taken.store(false, std::memory_order_release);
    }
  };

  std::unique_ptr<Workspaces::Place, GiveBack> place_;
  std::unique_ptr<Workspace> own_;
  Workspace* workspace_;
};

}  // namespace PCRE_TO_CPP_NAMESPACE::detail::tokenizer

#endif  // PCRE_TO_CPP_TOKENIZER_WORKSPACE_H_
