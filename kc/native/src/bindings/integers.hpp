// Python's int as GMP's, and back. Both read and write hexadecimal in linear time and at any length.
#pragma once

#include <gmpxx.h>
#include <nanobind/nanobind.h>

namespace nanobind::detail {

template <>
struct type_caster<mpz_class> {
  NB_TYPE_CASTER(mpz_class, const_name("int"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    if (!PyLong_Check(source.ptr())) return false;
    const object text = steal(PyNumber_ToBase(source.ptr(), 16));
    const char* digits = text.is_valid() ? PyUnicode_AsUTF8AndSize(text.ptr(), nullptr) : nullptr;
    if (!digits) PyErr_Clear();
    try {
      return digits && value.set_str(digits, 0) == 0;  // base 0 takes the sign and the 0x
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  static handle from_cpp(const mpz_class& number, rv_policy, cleanup_list*) noexcept {
    try {
      return PyLong_FromString(number.get_str(16).c_str(), nullptr, 16);
    } catch (const std::bad_alloc&) {
      return PyErr_NoMemory();
    }
  }
};

}  // namespace nanobind::detail
