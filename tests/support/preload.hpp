// For the libraries that tests preload into the program.
#pragma once

#include <dlfcn.h>

#include <cstdlib>
#include <string_view>

inline std::string_view setting(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

/// Calls the function that the preloaded one hides.
template <class Result, class... Arguments> Result pass_on(const char* name, Arguments... arguments) {
    return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}
