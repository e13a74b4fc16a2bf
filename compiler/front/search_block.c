/* `search` declarations. Their values are judged as text, by the code that judges the flags. */
#include "front/search_block.h"

#include <ctype.h>

#include "front/checker.h"
#include "support/text.h"

static const char *value_text(const Checker *checker, Span span)
{
    Text text = {.arena = checker->arena};
    bool in_comment = false;
    for (const char *at = checker->model->text + span.begin; span.begin++ < span.end; at++) {
        in_comment = *at == '#' || (in_comment && *at != '\n' && *at != '\r');
        if (!in_comment && !isspace((unsigned char)*at))
            text_add_bytes(&text, at, 1);
    }
    return text_string(&text);
}

static void add_line(Checker *checker, const AstSetting *setting, SearchBlock *block,
                     const AstSetting *settings[LINE_COUNT])
{
    Words names = {(const char **)sextuple_line_names, LINE_COUNT, 0};
    const char *name = setting->name.text;
    int line = words_find(names, name);
    if (line < 0) {
        const char *nearest = words_suggest(checker->arena, name, names);
        ERROR(checker, located(setting->name.span), "a search has no line '%s'%s%s", name,
              *nearest ? nearest : "; its lines are ",
              *nearest ? "" : words_join(checker->arena, names, " and "));
    } else if (settings[line]) {
        ERROR(checker, located(setting->name.span),
              "this search already has '%s'; several values go on one line, with commas", name);
    } else {
        settings[line] = setting;
        for (int i = 0; i < setting->values.count; i++)
            PUSH(checker->arena, block->lines[line],
                 value_text(checker, setting->values.at[i]->span));
    }
}

/* A spec with a value that did not check may lack what the search names. */
static bool names_something_broken(const Checker *checker, const char *value)
{
    const Binding *binding = scope_find(checker, value);
    return binding && binding->kind == BINDING_BROKEN;
}

static void check_search(Checker *checker, const Declaration *declaration)
{
    SearchBlock *block = NEW(checker->arena, SearchBlock);
    block->name = declaration->name.text;
    const AstSetting *settings[LINE_COUNT] = {0};
    for (int i = 0; i < declaration->settings.count; i++)
        add_line(checker, &declaration->settings.at[i], block, settings);
    PUSH(checker->arena, checker->model->searches, block);

    /* Each wrong line is reported, then left out so that the next can show. */
    SearchBlock trial = *block;
    Sextuple sextuple;
    for (;;) {
        Refusal refusal = sextuple_of_block(checker->arena, checker->model, &trial, &sextuple);
        Words *values = &trial.lines[refusal.line];
        if (!refusal.text)
            return;
        if (!values->count) {
            if (trial.lines[LINE_BRANCH].count == block->lines[LINE_BRANCH].count &&
                !block->lines[refusal.line].count)
                ERROR(checker, located(declaration->at), "%s", refusal.text);
            return;
        }
        if (!names_something_broken(checker, values->at[refusal.value]))
            ERROR(checker, located(settings[refusal.line]->values.at[refusal.value]->span), "%s",
                  refusal.text);
        values->count = 0;
    }
}

void check_searches(Checker *checker)
{
    for (int i = 0; i < checker->titled.count; i++)
        if (checker->titled.at[i]->kind == DECLARE_SEARCH)
            check_search(checker, checker->titled.at[i]);
}
