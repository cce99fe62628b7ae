#pragma once

/// Compiles a loop for several instruction sets; the loader picks one.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define FROSTGRID_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "avx2", "default")))
#if __GNUC__ >= 12 && defined(__OPTIMIZE__) && !defined(__NO_TRAPPING_MATH__)
#warning "Without -fno-trapping-math these loops stay scalar; list the source in a VECTORIZED unit"
#endif
#if __GNUC__ < 12
#undef FROSTGRID_VECTORIZED
#define FROSTGRID_VECTORIZED __attribute__((target_clones("avx2", "default")))
#endif
#else
#define FROSTGRID_VECTORIZED
#endif
