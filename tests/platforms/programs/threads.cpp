// Follows a self-contained file for the splitter `subject`, and the definitions of kUnit and
// kRepeats. It prints the instruction set, whether there are threads, and what parallel_ends finds.
#include <cstdio>
#include <numeric>
#include <string>

int main() {
  std::string text;
  for (int i = 0; i < kRepeats; ++i) text += kUnit;
  const std::vector<uint32_t> ends = pcre_to_cpp::parallel_ends(subject_splitter, text, 3);
#ifdef PCRE_TO_CPP_THREADS
  const char* threads = "threads";
#else
  const char* threads = "alone";
#endif
  std::printf("%s %s %s %s\n", pcre_to_cpp::detail::isa_name(), threads,
              std::to_string(ends.size()).c_str(),
              std::to_string(std::accumulate(ends.begin(), ends.end(), uint64_t{0})).c_str());
}
