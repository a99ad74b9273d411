// The calls of `re.Pattern` and `Matcher`. Each is a view of one Search.
#ifndef PCRE_TO_CPP_PYTHON_SEARCHES_H_
#define PCRE_TO_CPP_PYTHON_SEARCHES_H_

#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "backtrack/search.h"
#include "c_api.h"
#include "engine/failure.h"
#include "match_object.h"
#include "pieces.h"
#include "regex_object.h"
#include "replacement.h"
#include "simd/block.h"
#include "subject.h"

namespace pcre_to_cpp::python::searches {

using detail::MatchMode;

template <MatchMode kMode>
py::object find(RegexObject& self, const Arguments& arguments) {
  constexpr const char* kName = kMode == MatchMode::search  ? "search"
                                : kMode == MatchMode::match ? "match"
                                                            : "fullmatch";
  const Question question(self, kName, arguments);
  const Subject subject(question.string, self.reads, true);
  const Window window(subject, question.pos, question.endpos);
  Tier& tier = self.tier_for(subject);
  const detail::Text text = subject.text_before(window.endpos);
  const size_t start = subject.offset_of(window.pos);
  detail::Search search(self.engine(tier), text, start, kMode);
  bool found = false;
  {
    const ReleaseGilIfLarge release(self.is_matcher && start < text.size() ? text.size() - start
                                                                           : 0);
    found = search.next();
  }
  const size_t reached = found ? search.end() : kMode == MatchMode::search ? text.size() : start;
  tier.all_work.pay((std::max)(reached, start) - start + RegexObject::kWorkOfACall);
  if (found) return Matches::make(self, subject, window, search);
  if (search.status() != detail::Status::ok) detail::throw_on_failure(search.status());
  return shared(Py_None);
}

// Match after match.
class Walk {
 public:
  Walk(RegexObject& regex, const Subject& subject, Window window)
      : search_(regex.engine_for_all(regex.tier_for(subject),
                                     (std::max)(window.pos, window.endpos) - window.pos),
                subject.text_before(window.endpos), subject.offset_of(window.pos),
                MatchMode::search) {}

  detail::Search& search() { return search_; }
  size_t count() const { return count_; }

  PCRE_TO_CPP_INLINE bool next() {
    if (!search_.next()) {
      if (search_.status() != detail::Status::ok) detail::throw_on_failure(search_.status());
      return false;
    }
    if (PCRE_TO_CPP_UNLIKELY(++count_ % kMatchesBetweenSignals == 0)) answer_signals();
    return true;
  }

  // As in `re`, 0 is no limit, and a negative one allows no match.
  PCRE_TO_CPP_INLINE bool next(Py_ssize_t limit) {
    return (limit == 0 || static_cast<Py_ssize_t>(count_) < limit) && next();
  }

  bool took_part(size_t group) const {
    return group <= search_.group_count() && start(group) <= end(group) &&
           end(group) <= search_.text().size();
  }
  size_t start(size_t group = 0) const { return search_.offsets()[2 * group]; }
  size_t end(size_t group = 0) const { return search_.offsets()[2 * group + 1]; }

 private:
  static constexpr size_t kMatchesBetweenSignals = 4096;

  size_t count_ = 0;
  detail::Search search_;
};

// A list of texts, or of tuples of them, in which short ones that are equal share one object.
class PieceList {
 public:
  explicit PieceList(const Subject& subject) : subject_(subject) {}

  // It has to go into the list.
  PCRE_TO_CPP_INLINE py::object piece(size_t start, size_t end) {
    if (PCRE_TO_CPP_UNLIKELY(++made_ % kBatch == 0)) recent_.expect(kBatch, subject_.is_str());
    const size_t size = end - start;
    if (!is_cached(start, end)) return subject_.slice(start, end);
    const Prefix key(subject_.bytes() + start, size);
    RecentPieces::Slot& slot = recent_.slot_for(key);
    if (slot.holds(key, size)) return shared(slot.piece);
    py::object fresh = subject_.slice(start, end);
    slot = {key, size, fresh.ptr()};
    return fresh;
  }

  // Each is a start and an end. The cache is too large to have them all at hand.
  void add_all(const uint32_t* spans, const uint32_t* last) {
    constexpr ptrdiff_t kAhead = 16;
    for (; spans != last; spans += 2) {
      if (spans[0] > spans[1] || spans[1] > subject_.size()) throw_text_changed();
      if (last - spans > kAhead && is_cached(spans[kAhead], spans[kAhead + 1])) {
        const Prefix key(subject_.bytes() + spans[kAhead], spans[kAhead + 1] - spans[kAhead]);
        detail::prefetch(&recent_.slot_for(key), 0);
      }
      add(piece(spans[0], spans[1]));
    }
    answer_signals();
  }

  PCRE_TO_CPP_INLINE void add(const py::object& item) {
    if (PyList_Append(list_.ptr(), item.ptr()) != 0) throw py::error_already_set();
  }

  py::object finish() { return std::move(list_); }

 private:
  static constexpr size_t kBatch = 256;

  bool is_cached(size_t start, size_t end) const {
    return made_ >= kBatch && end - start - 1 < Prefix::kMaxSize &&
           start + Prefix::kMaxSize <= subject_.size();
  }

  const Subject& subject_;
  py::list list_;
  RecentPieces recent_;
  size_t made_ = 0;
};

inline py::object findall(RegexObject& self, const Arguments& arguments) {
  const Question question(self, "findall", arguments);
  const Subject subject(question.string, self.reads, question.endpos != PY_SSIZE_T_MAX);
  Walk walk(self, subject, Window(subject, question.pos, question.endpos));
  walk.search().expect_all();
  PieceList found(subject);
  const auto text_of = [&](size_t group) {
    return walk.took_part(group) ? found.piece(walk.start(group), walk.end(group))
                                 : subject.slice(0, 0);
  };
  if (self.group_count <= 1) {
    while (walk.next()) {
      found.add(text_of(self.group_count));
      const uint32_t* first = nullptr;
      const uint32_t* last = nullptr;
      walk.search().take_spans(first, last);
      if (first != last) found.add_all(first, last);
    }
    return found.finish();
  }
  while (walk.next()) {
    const py::object texts =
        match::tuple_of(self.group_count, [&](size_t i) { return text_of(i + 1); });
    PyObject_GC_UnTrack(texts.ptr());  // No cycle goes through texts.
    found.add(texts);
  }
  return found.finish();
}

inline py::object split(RegexObject& self, const Arguments& arguments) {
  static constexpr const char* kNames[] = {"string", "maxsplit"};
  const auto given = arguments.bind("split", kNames, 1);
  const Py_ssize_t limit = integer_or(given[1], 0);
  const Subject subject(given[0], self.reads, false);
  Walk walk(self, subject, Window(subject, 0, PY_SSIZE_T_MAX));
  walk.search().expect_all();
  PieceList parts(subject);
  size_t done = 0;
  for (; walk.next(limit); done = walk.end()) {
    if (walk.start() < done || !walk.took_part(0)) throw_text_changed();
    parts.add(parts.piece(done, walk.start()));
    for (size_t group = 1; group <= self.group_count; ++group) {
      parts.add(walk.took_part(group) ? parts.piece(walk.start(group), walk.end(group))
                                      : shared(Py_None));
    }
  }
  parts.add(parts.piece(done, subject.size()));
  return parts.finish();
}

template <bool kWithCount>
py::object substitute(RegexObject& self, const Arguments& arguments) {
  static constexpr const char* kNames[] = {"repl", "string", "count"};
  const auto given = arguments.bind(kWithCount ? "subn" : "sub", kNames, 2);
  const Py_ssize_t limit = integer_or(given[2], 0);
  std::optional<Template> parts;
  if (PyCallable_Check(given[0]) == 0) parts.emplace(self, given[0]);
  const Subject subject(given[1], self.reads, false);
  const Window window(subject, 0, PY_SSIZE_T_MAX);
  Walk walk(self, subject, window);
  walk.search().expect_all();
  Joined out(subject.is_str());
  size_t done = 0;
  for (; walk.next(limit); done = walk.end()) {
    if (walk.start() < done || !walk.took_part(0)) throw_text_changed();
    if (walk.count() == 1) out.expect(subject);
    out.add(subject, done, walk.start());
    if (parts) {
      parts->write(
          out, [&](size_t group) { return walk.took_part(group); },
          [&](size_t group) { out.add(subject, walk.start(group), walk.end(group)); });
      continue;
    }
    const py::object found = Matches::make(self, subject, window, walk.search());
    const py::object text =
        checked(into_python([&] { return PyObject_CallOneArg(given[0], found.ptr()); }));
    if (!text.is_none()) out.add(text.ptr());
  }
  if (walk.count() != 0) out.add(subject, done, subject.size());
  py::object result = walk.count() == 0 ? subject.slice(0, subject.size()) : out.finish();
  if constexpr (kWithCount) return py::make_tuple(result, walk.count());
  return result;
}

}  // namespace pcre_to_cpp::python::searches

#endif  // PCRE_TO_CPP_PYTHON_SEARCHES_H_
