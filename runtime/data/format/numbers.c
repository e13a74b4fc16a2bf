#include "data/format/numbers.h"

#include "data/source/text.h"

typedef struct {
    const char *start, *end;
    int64_t numbers, words;
    BbpDatum word;   /* the first */
    bool word_leads; /* it comes before every number */
} Line;

static size_t separator_length(const char *at, BbpReading reading)
{
    bool separates = *at == ';' || *at == '"' || (*at == ',' && reading != BBP_DECIMAL_COMMAS);
    return separates ? 1 : bbp_text_blank_length(at);
}

/* Finds the next token before `end` and moves on past it. Its kind says whether it is a number. */
static bool next_token(const char **cursor, const char *end, BbpReading reading, BbpDatum *token)
{
    const char *at = *cursor;
    for (size_t length; at < end && (length = separator_length(at, reading)) > 0;)
        at += length;
    *token = (BbpDatum){.kind = BBP_DATUM_OTHER, .at = at};
    while (at < end && !separator_length(at, reading))
        at++;
    *cursor = at;
    token->count = (int)(at - token->at);
    if (!bbp_text_number(token->at, (size_t)token->count, reading == BBP_DECIMAL_COMMAS ? ',' : '.',
                         token))
        bbp_text_absence(token->at, (size_t)token->count, token);
    return token->count > 0;
}

static bool starts_comment(const char *at)
{
    return *at == '#' || *at == '%' || (at[0] == '/' && at[1] == '/');
}

static Line scan_line(const char *start, BbpReading reading)
{
    Line line = {.start = start, .end = start + strcspn(start, "\n")};
    BbpDatum token;
    for (const char *at = start; next_token(&at, line.end, reading, &token);) {
        if (starts_comment(token.at) && (reading != BBP_PLAIN || line.numbers + line.words == 0)) {
            line.end = token.at;
        } else if (token.kind != BBP_DATUM_OTHER) {
            line.numbers++;
        } else if (line.words++ == 0) {
            line.word = token;
            line.word_leads = line.numbers == 0;
        }
    }
    return line;
}

/* "12O", "l2" and "4..5" do; "instance" and "ta001" do not. */
static bool resembles_number(BbpDatum word)
{
    int letters = 0, digits = 0;
    for (int i = 0; i < word.count; i++) {
        letters += bbp_text_is_letter(word.at[i]);
        digits += bbp_text_is_digit(word.at[i]);
    }
    return digits > 0 && letters <= 1;
}

/* A line with one word among numbers is a mistyped row, for certain, if it is as long as the rows
 * next to it and the word could not be its title. */
static void suspect_line(BbpNumbers *numbers, const Line *line, const Line *neighbour)
{
    if (line->words == 0 || neighbour->words > 0)
        return;
    bool may_be_title = line->word_leads && !resembles_number(line->word);
    bool same_length = line->numbers + line->words == neighbour->numbers;
    bool mostly_numbers = line->numbers >= 2 * line->words;
    if (!numbers->typo.at && same_length && line->words == 1 && mostly_numbers && !may_be_title)
        numbers->typo = line->word;
    if (!numbers->stray.at &&
        (mostly_numbers || (line->words == 1 && !may_be_title && (line->numbers || same_length))))
        numbers->stray = line->word;
}

/* Counts the numbers, and stores them if there is room. */
static void scan_lines(BbpNumbers *numbers, BbpReading reading)
{
    Line previous = {0};
    numbers->count = numbers->skipped = 0;
    for (const char *at = numbers->source->text; *at;
         at = bbp_text_skip_space(at + strcspn(at, "\n"))) {
        Line line = scan_line(at, reading);
        if (line.numbers + line.words == 0)
            continue;
        suspect_line(numbers, &previous, &line);
        suspect_line(numbers, &line, &previous);
        bool follows_title = previous.words > 0;
        previous = line;
        if (line.words > 0) {
            numbers->skipped += line.numbers;
            continue;
        }
        if (numbers->at) {
            numbers->starts_line[numbers->count] = true;
            numbers->follows_title[numbers->count] = follows_title;
            for (int64_t i = 0; i < line.numbers; i++)
                next_token(&line.start, line.end, reading, &numbers->at[numbers->count + i]);
        }
        numbers->count += line.numbers;
    }
}

BbpNumbers bbp_numbers_scan(BbpReader *reader, const BbpSource *source, BbpReading reading)
{
    BbpNumbers numbers = {.source = source};
    scan_lines(&numbers, reading);
    bbp_reader_limit(reader, source, source->text, (size_t)numbers.count);
    numbers.follows_title = bbp_reader_allocate(reader, (size_t)numbers.count + 1, sizeof(bool));
    numbers.at = bbp_reader_allocate(reader, (size_t)numbers.count, sizeof *numbers.at);
    numbers.starts_line = bbp_reader_allocate(reader, (size_t)numbers.count + 1, sizeof(bool));
    scan_lines(&numbers, reading);
    numbers.starts_line[numbers.count] = true;
    return numbers;
}

/* Only where something else separates the numbers, and no line of them has another kind of comma
 * or a decimal point. */
static bool has_decimal_commas(const BbpSource *source)
{
    bool found = false, separated = false;
    for (const char *at = source->text; *at; at = bbp_text_skip_space(at + strcspn(at, "\n"))) {
        Line split = scan_line(at, BBP_TRAILING_COMMENTS),
             whole = scan_line(at, BBP_DECIMAL_COMMAS);
        if (split.words > 0)
            continue;
        for (const char *c = at; c < split.end; c++)
            if (*c == ',' && (c == at || !bbp_text_is_digit(c[-1]) || !bbp_text_is_digit(c[1])))
                return false;
        if (whole.words > 0)
            return false;
        found |= whole.numbers < split.numbers;
        separated |= whole.numbers > 1;
    }
    return found && separated;
}

bool bbp_numbers_reading_applies(const BbpSource *source, BbpReading reading)
{
    if (reading == BBP_TRAILING_COMMENTS)
        return strpbrk(source->text, "#%") || strstr(source->text, "//");
    return reading == BBP_PLAIN || has_decimal_commas(source);
}

int64_t bbp_numbers_in_line(const BbpNumbers *numbers, int64_t first)
{
    int64_t end = first + 1;
    while (!numbers->starts_line[end])
        end++;
    return end - first;
}

void bbp_numbers_fail_at_word(BbpReader *reader, const BbpNumbers *numbers, BbpDatum word,
                              const char *more)
{
    bbp_reader_fail(reader, numbers->source, word.at,
                    "%s is not a number, but stands in a row of numbers%s",
                    bbp_reader_quote(reader, word.at, (size_t)word.count), more);
}
