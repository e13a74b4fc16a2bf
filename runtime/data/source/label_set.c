#include "data/source/label_set.h"

#include "data/source/text.h"

#include <stdlib.h>

typedef struct {
    const char *text;
    bool is_whole;
    int64_t number;
    int place;
} Entry;

struct BbpLabelSet {
    Entry *exact, *loose; /* sorted */
    size_t count;
};

static Entry entry_of(const char *text, int place)
{
    Entry entry = {text, .place = place};
    entry.is_whole = bbp_text_whole(text, &entry.number);
    return entry;
}

static int compare_exact(const void *first, const void *second)
{
    const Entry *a = first, *b = second;
    if (a->is_whole != b->is_whole)
        return a->is_whole ? -1 : 1;
    return a->is_whole ? (a->number > b->number) - (a->number < b->number)
                       : strcmp(a->text, b->text);
}

/* The next letter or digit, in lower case. */
static int next_loose(const char **at)
{
    while (**at > 0 && !bbp_text_is_letter(**at) && !bbp_text_is_digit(**at))
        ++*at;
    char c = *(*at)++;
    return bbp_text_is_letter(c) ? c | ' ' : (unsigned char)c;
}

static int compare_loose(const void *first, const void *second)
{
    const char *a = ((const Entry *)first)->text, *b = ((const Entry *)second)->text;
    a += *a == 'X' && bbp_text_is_digit(a[1]);
    b += *b == 'X' && bbp_text_is_digit(b[1]);
    for (;;) {
        int x = next_loose(&a), y = next_loose(&b);
        if (x != y || !x)
            return x - y;
    }
}

static int compare_places(const void *first, const void *second)
{
    return ((const Entry *)first)->place - ((const Entry *)second)->place;
}

static Entry *sorted(BbpReader *reader, const BbpDatum *texts,
                     int (*compare)(const void *, const void *))
{
    Entry *entries = bbp_reader_allocate(reader, (size_t)texts->count, sizeof *entries);
    for (int i = 0; i < texts->count; i++)
        entries[i] = entry_of(texts->items[i].text, i);
    qsort(entries, (size_t)texts->count, sizeof *entries, compare);
    return entries;
}

const BbpLabelSet *bbp_label_set_new(BbpReader *reader, const BbpDatum *texts)
{
    BbpLabelSet *set = bbp_reader_allocate(reader, 1, sizeof *set);
    *set = (BbpLabelSet){sorted(reader, texts, compare_exact), sorted(reader, texts, compare_loose),
                         (size_t)texts->count};
    return set;
}

static int find(const Entry *entries, size_t count, const char *text,
                int (*compare)(const void *, const void *))
{
    Entry key = entry_of(text, 0);
    const Entry *found = bsearch(&key, entries, count, sizeof key, compare);
    if (!found)
        return BBP_NO_LABEL;
    bool repeated = (found > entries && compare(found - 1, &key) == 0) ||
                    (found + 1 < entries + count && compare(found + 1, &key) == 0);
    return repeated ? BBP_REPEATED_LABEL : found->place;
}

int bbp_label_place(const BbpLabelSet *set, const char *text)
{
    return find(set->exact, set->count, text, compare_exact);
}

int bbp_label_place_loosely(const BbpLabelSet *set, const char *text)
{
    int place = bbp_label_place(set, text);
    if (place != BBP_NO_LABEL)
        return place;
    place = find(set->loose, set->count, text, compare_loose);
    return place < 0 ? BBP_NO_LABEL : place;
}

bool bbp_label_find_alike(const BbpLabelSet *set, int places[2])
{
    for (const Entry *entry = set->loose + 1; entry < set->loose + set->count; entry++) {
        places[0] = entry[-1].place;
        places[1] = entry->place;
        if (!entry->is_whole && compare_loose(entry - 1, entry) == 0)
            return true;
    }
    return false;
}

BbpDatum bbp_label_distinct(BbpReader *reader, const BbpDatum *texts)
{
    Entry *entries = sorted(reader, texts, compare_exact);
    size_t count = 0;
    for (int i = 0; i < texts->count; i++) {
        if (count == 0 || compare_exact(&entries[count - 1], &entries[i]) != 0)
            entries[count++] = entries[i];
        else if (entries[i].place < entries[count - 1].place)
            entries[count - 1] = entries[i];
    }
    if (count > 0 && !entries[count - 1].is_whole)
        qsort(entries, count, sizeof *entries, compare_places);
    BbpDatum distinct = bbp_datum_list(reader, texts->at, count);
    for (size_t i = 0; i < count; i++)
        distinct.items[i] = texts->items[entries[i].place];
    return distinct;
}

bool bbp_label_counts_up(const BbpDatum *texts, size_t *prefix)
{
    const char *model = texts->count ? texts->items->text : "";
    int64_t first = 0, number;
    *prefix = strcspn(model, "0123456789");
    for (int i = 0; i < texts->count; i++) {
        const char *text = texts->items[i].text;
        if (strncmp(text, model, *prefix) != 0 || !bbp_text_whole(text + *prefix, &number))
            return false;
        first = i == 0 ? number != 0 : first;
        if (number != first + i)
            return false;
    }
    return true;
}
