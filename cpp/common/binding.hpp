// Lets each folder under cpp/ bind its own functions, as a submodule of commutepool._core.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <span>
#include <utility>
#include <vector>

namespace commutepool {

namespace nb = nanobind;

// A read-only view of a NumPy array. An array of another type or layout is converted first.
template <class Value, size_t Dimensions = 1>
using Array = nb::ndarray<const Value, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;

template <class Value, size_t Dimensions = 1>
std::span<const Value> values(const Array<Value, Dimensions>& array) {
    return {array.data(), array.size()};
}

// Gives a vector's memory to a new NumPy array. Needs the GIL.
template <class Value>
nb::ndarray<nb::numpy, Value, nb::ndim<1>> to_numpy(std::vector<Value> items) {
    auto* kept = new std::vector<Value>(std::move(items));
    const nb::capsule owner(kept,
                            [](void* vector) noexcept { delete static_cast<std::vector<Value>*>(vector); });
    return {kept->data(), {kept->size()}, owner};
}

// Define one at namespace scope: const Submodule submodule("name", [](nb::module_& module) { ... });
struct Submodule {
    const char* name;
    void (*bind)(nb::module_&);

    Submodule(const char* submodule_name, void (*binder)(nb::module_&)) : name(submodule_name), bind(binder) {
        all().push_back(this);
    }
    static std::vector<const Submodule*>& all() {
        static std::vector<const Submodule*> submodules;
        return submodules;
    }
};

}  // namespace commutepool
