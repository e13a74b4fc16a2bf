/* From bytes to clean UTF-8. iconv would load modules that a static solver cannot count on. */
#include "data/source/reader.h"

enum {
    INVALID = -1,
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    AFTER_SURROGATES = 0xE000,
    LAST_CHARACTER = 0x10FFFF
};

typedef struct {
    const unsigned char *at, *end;
    int unit; /* bytes: 1, 2 or 4 */
    bool big_endian;
    bool windows_1252;
} Decoder;

static int32_t checked(int64_t code)
{
    bool surrogate = code >= HIGH_SURROGATES && code < AFTER_SURROGATES;
    return surrogate || code > LAST_CHARACTER ? INVALID : (int32_t)code;
}

static int32_t next_utf8(Decoder *decoder)
{
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    int32_t code = *decoder->at++;
    if (code < 0x80)
        return code;
    int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    if (code < 0xC0 || code > 0xF4 || decoder->end - decoder->at < more)
        return INVALID;
    code &= 0x3F >> more;
    for (int i = 0; i < more; i++) {
        if ((*decoder->at & 0xC0) != 0x80)
            return INVALID;
        code = code << 6 | (*decoder->at++ & 0x3F);
    }
    return code < least[more] ? INVALID : checked(code);
}

static int32_t next_windows_1252(Decoder *decoder)
{
    static const uint16_t unlike_latin1[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    int32_t code = *decoder->at++;
    return code >= 0x80 && code < 0xA0 ? unlike_latin1[code - 0x80] : code;
}

/* Mostly UTF-8 may still hold a stray byte, pasted in from an older file. */
static int32_t next_narrow(Decoder *decoder)
{
    const unsigned char *start = decoder->at;
    int32_t code = decoder->windows_1252 ? INVALID : next_utf8(decoder);
    if (code != INVALID)
        return code;
    decoder->at = start;
    return next_windows_1252(decoder);
}

static int64_t next_unit(Decoder *decoder)
{
    if (decoder->end - decoder->at < decoder->unit)
        return INVALID;
    int64_t code = 0;
    for (int i = 0; i < decoder->unit; i++)
        code = code << 8 | decoder->at[decoder->big_endian ? i : decoder->unit - 1 - i];
    decoder->at += decoder->unit;
    return code;
}

static int32_t next_character(Decoder *decoder)
{
    if (decoder->unit == 1)
        return next_narrow(decoder);
    int64_t code = next_unit(decoder);
    if (code < HIGH_SURROGATES || code >= LOW_SURROGATES)
        return checked(code);
    int64_t low = next_unit(decoder);
    if (low < LOW_SURROGATES || low >= AFTER_SURROGATES)
        return INVALID;
    return checked(0x10000 + ((code - HIGH_SURROGATES) << 10) + (low - LOW_SURROGATES));
}

/* Wide text starts with a byte-order mark, or else almost surely with a Latin-1 character. */
static Decoder detect_encoding(const unsigned char *bytes, size_t length)
{
    for (int unit = 4; unit > 1; unit /= 2) {
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            Decoder wide = {bytes, bytes + length, unit, big_endian, false}, probe = wide;
            int64_t first = next_unit(&probe);
            if (first == BYTE_ORDER_MARK || (first > 0 && first <= 0xFF))
                return wide;
        }
    }
    Decoder narrow = {.at = bytes, .end = bytes + length, .unit = 1};
    if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        narrow.at += 3;
    int64_t sequences = 0, strays = 0;
    for (Decoder probe = narrow; probe.at < probe.end;) {
        const unsigned char *start = probe.at;
        bool is_ascii = next_narrow(&probe) < 0x80;
        sequences += probe.at - start > 1;
        strays += probe.at - start == 1 && !is_ascii;
    }
    narrow.windows_1252 = strays > sequences;
    return narrow;
}

size_t bbp_source_encode_utf8(int32_t code, char *to)
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    size_t more = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    if (to) {
        for (size_t i = more; i > 0; i--, code >>= 6)
            to[i] = (char)(0x80 | (code & 0x3F));
        to[0] = (char)(lead[more] | code);
    }
    return more + 1;
}

/* Stores the text unless `to` is NULL. Returns false at the first thing that is not text. */
static bool transcode(Decoder decoder, char *to, size_t *length)
{
    *length = 0;
    for (int32_t previous = 0, code; decoder.at < decoder.end; previous = code) {
        code = next_character(&decoder);
        if (code == INVALID || code == 0)
            return false;
        bool dropped = code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r') ||
                       (code == DOS_END_OF_FILE && decoder.at == decoder.end);
        if (!dropped)
            *length += bbp_source_encode_utf8(code == '\r' ? '\n' : code, to ? to + *length : NULL);
    }
    return true;
}

/* Western languages seldom put three accented letters in a row; other code pages do little else. */
static void doubt_windows_1252(BbpReader *reader, const BbpSource *source)
{
    int run = 0;
    for (const char *at = source->text; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        run = byte < 0x80 ? 0 : run + (byte >= 0xC0);
        if (run == 3) {
            bbp_reader_warn(reader, source, at,
                            "the file is not UTF-8 and is read as Windows-1252, which may garble "
                            "this text; save it as UTF-8");
            return;
        }
    }
}

const BbpSource *bbp_source_decode(BbpReader *reader, const char *name, const void *bytes,
                                   size_t length)
{
    BbpSource *source = bbp_reader_allocate(reader, 1, sizeof *source);
    source->name = bbp_reader_copy(reader, name, strlen(name));
    if (length >= 4 && memcmp(bytes, "\xD0\xCF\x11\xE0", 4) == 0)
        bbp_reader_fail(reader, source, NULL,
                        "this is an .xls workbook, or one with a password; save it as a plain "
                        ".xlsx, or save the sheet as CSV");
    Decoder decoder = detect_encoding(bytes, length);
    transcode(decoder, NULL, &source->length);
    char *text = bbp_reader_allocate(reader, source->length + 1, 1);
    source->text = text;
    if (!transcode(decoder, text, &source->length))
        bbp_reader_fail(reader, source, text + source->length,
                        "this is not text in UTF-8, UTF-16, UTF-32 or Windows-1252");
    if (decoder.windows_1252)
        doubt_windows_1252(reader, source);
    return source;
}
