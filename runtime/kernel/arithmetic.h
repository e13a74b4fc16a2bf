/* The language's arithmetic. The checked_ functions stop the run at `site` on overflow. */
#ifndef BBP_KERNEL_ARITHMETIC_H
#define BBP_KERNEL_ARITHMETIC_H

#include "bbp.h"

#define REAL_INFINITY (((BbpNumber){.integer = 0x7ff0000000000000}).real)

/* Neither of these two takes a branch. */
BBP_INLINE bool bool_both(bool a, bool b)
{
    return a & b;
}

BBP_INLINE int64_t int_select(bool holds, int64_t yes, int64_t no)
{
    return no ^ ((yes ^ no) & -(int64_t)holds);
}

BBP_INLINE int64_t int_min(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

BBP_INLINE int64_t int_max(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

BBP_INLINE int64_t int_wrapping_add(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a + (uint64_t)b);
}

BBP_INLINE int64_t int_wrapping_subtract(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a - (uint64_t)b);
}

BBP_INLINE int64_t int_wrapping_multiply(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a * (uint64_t)b);
}

BBP_INLINE int64_t int_abs(int64_t a)
{
    return a < 0 ? -a : a;
}

BBP_INLINE int64_t int_floor_divide(int64_t a, int64_t b)
{
#ifdef __GNUC__
    if (__builtin_constant_p(b) && b > 0 && !(b & (b - 1)))
        return a >> __builtin_ctzll((uint64_t)b);
#endif
    return a / b - (a % b != 0 && (a < 0) != (b < 0));
}

BBP_INLINE int64_t int_modulo(int64_t a, int64_t b)
{
    int64_t rest = b == -1 ? 0 : a % b;
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

BBP_INLINE double real_min(double a, double b)
{
    return a < b ? a : b;
}

BBP_INLINE double real_max(double a, double b)
{
    return a > b ? a : b;
}

BBP_INLINE int64_t real_bits(double a)
{
    BbpNumber number = {.real = a};
    return number.integer;
}

BBP_INLINE double real_abs(double a)
{
    BbpNumber number = {.integer = real_bits(a) & INT64_MAX};
    return number.real;
}

BBP_INLINE double real_floor_divide(double a, double b)
{
    return floor(a / b);
}

BBP_INLINE double real_modulo(double a, double b)
{
    return a - b * floor(a / b);
}

BBP_INLINE int64_t checked_add(BbpThread *thread, int site, int64_t a, int64_t b)
{
#ifdef __GNUC__
    int64_t sum;
    if (__builtin_add_overflow(a, b, &sum))
#else
    int64_t sum = a + b;
    if (((a ^ sum) & (b ^ sum)) < 0)
#endif
        bbp_fail(thread, site, a, b, 0);
    return sum;
}

BBP_INLINE int64_t checked_subtract(BbpThread *thread, int site, int64_t a, int64_t b)
{
#ifdef __GNUC__
    int64_t difference;
    if (__builtin_sub_overflow(a, b, &difference))
#else
    int64_t difference = a - b;
    if (((a ^ b) & (a ^ difference)) < 0)
#endif
        bbp_fail(thread, site, a, b, 0);
    return difference;
}

BBP_INLINE int64_t checked_multiply(BbpThread *thread, int site, int64_t a, int64_t b)
{
#ifdef __GNUC__
    int64_t product;
    if (__builtin_mul_overflow(a, b, &product))
#else
    int64_t product = a * b;
    if ((a != (int32_t)a || b != (int32_t)b) && b != 0 &&
        (b == -1 ? a == INT64_MIN : product / b != a))
#endif
        bbp_fail(thread, site, a, b, 0);
    return product;
}

BBP_INLINE int64_t checked_floor_divide(BbpThread *thread, int site, int64_t a, int64_t b)
{
    if (a == INT64_MIN && b == -1)
        bbp_fail(thread, site, a, b, 0);
    return int_floor_divide(a, b);
}

BBP_INLINE int64_t checked_negate(BbpThread *thread, int site, int64_t a)
{
    if (a == INT64_MIN)
        bbp_fail(thread, site, a, 0, 0);
    return -a;
}

BBP_INLINE int64_t checked_abs(BbpThread *thread, int site, int64_t a)
{
    return a < 0 ? checked_negate(thread, site, a) : a;
}

/* A product of sizes that stays short of overflow, at a size that no allocation gets. */
BBP_INLINE int64_t size_times(int64_t a, int64_t b)
{
    const int64_t too_large = (int64_t)1 << 56;
    return (a | b) >> 28 && b && a > too_large / b ? too_large : a * b;
}

BBP_INLINE int64_t hash_add(int64_t hash, uint64_t word)
{
    uint64_t mixed = ((uint64_t)hash ^ word) * 0x9e3779b97f4a7c15U + 0x632be59bd9b4e019U;
    return (int64_t)(mixed ^ mixed >> 32);
}

BBP_INLINE uint64_t hash_finish(int64_t hash)
{
    uint64_t mixed = (uint64_t)hash * 0xd6e8feb86659fd93U;
    return mixed ^ mixed >> 32;
}

#endif
