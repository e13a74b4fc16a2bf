#include "data/names.h"

#include "data/source/spec.h"
#include "data/source/text.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    LONGEST_NAME = 256
};

static BBP_NORETURN void refuse(const BbpNaming *names, const BbpDatum *name, const char *why)
{
    BbpReader *reader = names->data->reader;
    bbp_reader_fail(reader, names->source, name->at, "'%s' holds the label %s, %s",
                    reader->model->parameters[names->parameter].name,
                    bbp_reader_quote_all(reader, bbp_datum_spelling(reader, name)), why);
}

static bool is_of_members(const BbpNaming *names, const BbpRangeLabels *known)
{
    const char *members = names->data->reader->model->parameters[names->parameter].members;
    return members && known->range.range && strcmp(members, known->range.range) == 0;
}

static int64_t first_member(const BbpNaming *names)
{
    return names->value->type == BBP_SET
               ? names->value->members.first
               : names->data->reader->model->parameters[names->parameter].first_member;
}

/* Only a parameter that has been asked for shows where its ranges start. */
static int64_t first_of(const BbpNaming *names, const BbpRangeLabels *known, const BbpDatum *datum)
{
    const BbpModel *model = names->data->reader->model;
    const BbpLabels *labels = &known->labels;
    if (is_of_members(names, known))
        return first_member(names);
    for (int i = 0; i <= names->parameter; i++) {
        const BbpValue *value =
            i == names->parameter ? names->value : &names->data->loaded[i].value;
        for (int d = 0; d < value->rank; d++) {
            const char *own = model->parameters[i].dimensions[d].range;
            if ((i == labels->parameter && d == labels->dimension) ||
                (known->range.range && own && strcmp(known->range.range, own) == 0))
                return value->dimensions[d].first;
        }
    }
    refuse(names, datum,
           bbp_reader_format(names->data->reader, "so the spec must declare it after %s",
                             labels->parameter < 0 ? "an array over the items"
                                                   : model->parameters[labels->parameter].name));
}

/* Among the labels of the range that the parameter's values are of, or among all. */
static bool look_up(const BbpNaming *names, const BbpDatum *datum, const char *text, bool anywhere,
                    int64_t *number)
{
    bool found = false, is_id = datum->kind == BBP_DATUM_INTEGER;
    for (const BbpRangeLabels *known = names->data->input->labels; known; known = known->next) {
        if ((!anywhere && !is_of_members(names, known)) ||
            (is_id && (known->labels.is_quoted || known->labels.is_guessed)))
            continue;
        int place = bbp_label_place(known->set, text);
        if (place == BBP_NO_LABEL)
            continue;
        int64_t own = (int64_t)((uint64_t)first_of(names, known, datum) + (uint64_t)place);
        if (place == BBP_REPEATED_LABEL || (found && own != *number))
            refuse(names, datum, "which the data gives to more than one row or column");
        *number = own;
        found = true;
        if (!anywhere)
            break;
    }
    return found;
}

BbpDatum bbp_names_resolve(BbpNaming *names, const BbpDatum *datum)
{
    const BbpParameter *parameter = &names->data->reader->model->parameters[names->parameter];
    int64_t number = 0;
    bool found = false;
    if (datum->kind == BBP_DATUM_TEXT) {
        found = look_up(names, datum, datum->text, false, &number) ||
                look_up(names, datum, datum->text, true, &number);
    } else if (datum->kind == BBP_DATUM_INTEGER && parameter->members &&
               names->data->input->labels) {
        char id[sizeof(BbpFigure)];
        snprintf(id, sizeof id, "%" PRId64, datum->number.integer);
        found = look_up(names, datum, id, false, &number);
        /* An id that is its own number could be either, and one below the range, for "none", is
         * neither. */
        if (found ? number == datum->number.integer : datum->number.integer < first_member(names))
            return *datum;
    }
    if (found)
        names->a_name = *datum;
    else if (datum->kind == BBP_DATUM_INTEGER)
        names->a_number = *datum;
    /* A label among numbers is more likely a cell out of place. */
    if (names->a_name.at && names->a_number.at && names->a_name.kind == BBP_DATUM_INTEGER)
        refuse(names, &names->a_number, "which is no row's id");
    if (names->a_name.at && names->a_number.at)
        refuse(names, &names->a_name, "and numbers too; write only labels or only numbers");
    return found ? bbp_datum_integer(number, datum->at) : *datum;
}

static bool is_label(const BbpNaming *names, const char *text, size_t length)
{
    char name[LONGEST_NAME] = "";
    memcpy(name, text, length < LONGEST_NAME ? length : 0);
    for (const BbpRangeLabels *known = names->data->input->labels; known && *name;
         known = known->next)
        if (bbp_label_place(known->set, name) != BBP_NO_LABEL)
            return true;
    return false;
}

/* The longest label that starts here and ends between members, or else one word. */
static size_t member_length(const BbpNaming *names, const char *at, const char *separators)
{
    size_t word = strcspn(at, separators);
    if (bbp_text_is_digit(*at) && word == strspn(at, "0123456789") &&
        !bbp_text_is_letter(*bbp_text_skip_blanks(at + word)))
        return word;
    for (size_t length = strnlen(at, LONGEST_NAME - 1); length > word; length--)
        if (strchr(separators, at[length]) && at[length - 1] != ' ' && is_label(names, at, length))
            return length;
    /* A name that is no label is best shown whole. */
    size_t phrase = strcspn(at, separators + 1);
    while (phrase > word && at[phrase - 1] == ' ')
        phrase--;
    return bbp_text_is_letter(*at) && !is_label(names, at, word) ? phrase : word;
}

BbpDatum bbp_names_split(const BbpNaming *names, const BbpDatum *cell)
{
    /* Python writes ['a', 'b'], (1, 2) and set(); R writes c("a", "b"), integer(0) and NA. */
    static const char separators[] = " ,;|{}[]()'\"\n\t";
    BbpReader *reader = names->data->reader;
    const char *text = cell->text;
    size_t length = strlen(text);
    BbpDatum list = bbp_datum_list(reader, cell->at, (length + 1) / 2), word;
    list.count = 0;
    if (is_label(names, text, length) && !bbp_text_number(text, length, '.', &word)) {
        list.items[list.count++] = bbp_datum_text(text, cell->at);
        return list;
    }
    if (bbp_text_is_one_of(text, length, "-|set()|integer(0)|character(0)") ||
        (bbp_text_absence(text, length, &word) && word.kind == BBP_DATUM_NULL))
        return list;
    bool is_verbatim = strncmp(cell->at, text, length) == 0;
    for (const char *at = text + (strncmp(text, "c(", 2) == 0); *(at += strspn(at, separators));
         at += length) {
        length = member_length(names, at, separators);
        BbpDatum *member = &list.items[list.count++];
        *member = (BbpDatum){BBP_DATUM_TEXT, .at = cell->at + (is_verbatim ? at - text : 0)};
        const char *name = bbp_reader_copy(reader, at, length);
        int64_t whole;
        /* "1E2" may be a name. */
        if ((is_label(names, at, length) && !bbp_text_whole(name, &whole) &&
             names->value->type == BBP_SET) ||
            !bbp_text_number(at, length, '.', member))
            member->text = name;
    }
    return list;
}
