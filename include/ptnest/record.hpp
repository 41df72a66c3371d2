#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

namespace ptnest {

/// Named numbers and texts: the form in which results, checkpoints and journal entries are stored.
/// A "/" in a name makes a section. Reading a name that is absent, or that holds another type,
/// throws std::out_of_range.
class Record {
 public:
  using Value = std::variant<double, std::string, std::vector<double>, std::vector<std::string>>;

  void set(const std::string& name, double value);
  void set(const std::string& name, std::string value);
  void set(const std::string& name, std::vector<double> values);
  void set(const std::string& name, std::vector<std::string> values);

  /// Adds each entry of `section` as "name/entry".
  void set_section(const std::string& name, Record section);

  bool has(const std::string& name) const { return entries_.contains(name); }
  bool empty() const { return entries_.empty(); }

  double number(const std::string& name) const;
  std::size_t count(const std::string& name) const;
  const std::string& text(const std::string& name) const;
  const std::vector<double>& numbers(const std::string& name) const;
  const std::vector<std::string>& texts(const std::string& name) const;

  /// The entries under "name/", without that prefix. Empty if there are none.
  Record section(const std::string& name) const;

  const std::map<std::string, Value>& entries() const { return entries_; }

 private:
  std::map<std::string, Value> entries_;
};

}  // namespace ptnest
