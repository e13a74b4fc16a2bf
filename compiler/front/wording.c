#include "front/wording.h"

#include <ctype.h>
#include <string.h>

#include "support/text.h"

enum {
    LONGEST_COMPARED = 48
};

Words words_of(Arena *arena, const char *text)
{
    Words words = {0};
    while (*text) {
        int length = (int)strcspn(text, " ");
        PUSH(arena, words, arena_format(arena, "%.*s", length, text));
        text += length + (text[length] == ' ');
    }
    return words;
}

int words_find(Words words, const char *word)
{
    for (int i = 0; i < words.count; i++)
        if (strcmp(words.at[i], word) == 0)
            return i;
    return -1;
}

const char *words_join(Arena *arena, Words words, const char *last_separator)
{
    Text text = {.arena = arena};
    for (int i = 0; i < words.count; i++) {
        if (i > 0)
            text_add(&text, i == words.count - 1 ? last_separator : ", ");
        text_add(&text, words.at[i]);
    }
    return text_string(&text);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    int last = 0;
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            last = i + j;
            if (i > 0 && j > 0) {
                int change = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
                last = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + change);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                last = least(last, edits[i - 2][j - 2] + 1);
            edits[i][j] = last;
        }
    }
    return last;
}

const char *words_suggest(Arena *arena, const char *word, Words candidates)
{
    int length = (int)strlen(word), to_beat = length / 3 + 1;
    const char *nearest = NULL;
    for (int i = 0; i < candidates.count && length <= LONGEST_COMPARED; i++) {
        int other_length = (int)strlen(candidates.at[i]);
        if (other_length > LONGEST_COMPARED || strcmp(word, candidates.at[i]) == 0)
            continue;
        int distance = edit_distance(word, length, candidates.at[i], other_length);
        if (distance < to_beat) {
            to_beat = distance;
            nearest = candidates.at[i];
        }
    }
    return nearest ? arena_format(arena, "; did you mean '%s'?", nearest) : "";
}
