// Numbers in text. Each function gives false unless all of `text` is one number.
#pragma once

#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace wfst {

// Infinity and NaN count as numbers.
inline bool parse_number(std::string_view text, double& value) {
  if (!text.empty() && text[0] == '+') text.remove_prefix(1);
  if (text.empty()) return false;
#ifdef __cpp_lib_to_chars
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc::result_out_of_range)
    return error == std::errc() && end == text.data() + text.size();
#endif
  // For a library whose from_chars reads no doubles, and to round what is out of range.
  std::string copy(text);
  char* stop;
  value = std::strtod(copy.c_str(), &stop);
  return stop == copy.c_str() + copy.size();
}

// An integer from 0 up, small enough to add 1 to.
inline bool parse_index(std::string_view text, int32_t& value) {
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && value >= 0 &&
         value < INT32_MAX;
}

}  // namespace wfst
