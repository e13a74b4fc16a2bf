/* The page's style sheet. It follows the reader's choice of light or dark. */
#include "report/markup.h"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma): long rules take several lines */
const char *const bbp_style_sheet[] = {
    ":root{color-scheme:light dark;--page:#f3f5f8;--card:#fff;--ink:#1b2330;--soft:#5d6879;"
    "--line:#dde2ea;--well:#f6f8fb;--good:#1a7f4b;--warning:#a86400;--bad:#c4302b}",
    "@media(prefers-color-scheme:dark){:root{--page:#12161d;--card:#1b212b;--ink:#e4e8ef;"
    "--soft:#9aa5b5;--line:#323b49;--well:#222a36;--good:#4cc38a;--warning:#f0b04c;"
    "--bad:#f2766f}}",
    ".c0{--c:#3572d6}.c1{--c:#ee8a25}.c2{--c:#1fa187}.c3{--c:#d9485f}.c4{--c:#8e63ce}"
    ".c5{--c:#c2a410}.c6{--c:#36b3d9}.c7{--c:#dd74b8}.c8{--c:#96694a}.c9{--c:#74ad38}"
    ".left{--c:#a7b0be}",
    "*{box-sizing:border-box}",
    "body{margin:0 auto;padding:24px clamp(8px,3vw,32px);max-width:1160px;background:var(--page);"
    "color:var(--ink);font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}",
    "h1{margin:0;font-size:28px;line-height:1.2}h2{margin:0 0 12px;font-size:20px}"
    "h3{margin:26px 0 8px;font-size:16px}p{margin:8px 0}header p{margin:4px 0 0}",
    "section{margin:18px 0;padding:20px clamp(12px,2.5vw,26px);background:var(--card);"
    "border:1px solid var(--line);border-radius:10px}",
    ".quiet,dt,summary,figcaption{color:var(--soft)}.quiet,figcaption{font-size:13.5px}",
    ".good{--c:var(--good)}.warning{--c:var(--warning)}.bad{--c:var(--bad)}",
    "p.good,p.warning,p.bad{padding:8px 12px;border-left:4px solid var(--c);border-radius:4px;"
    "background:var(--well);white-space:pre-wrap}",
    "pre{margin:8px 0;padding:10px 14px;overflow:auto;background:var(--well);border-radius:6px;"
    "font:13.5px/1.45 ui-monospace,monospace}",
    "dl{display:grid;grid-template-columns:repeat(auto-fit,minmax(116px,1fr));gap:8px;"
    "margin:12px 0}dl div{padding:8px 12px;background:var(--well);border-radius:6px}"
    "dt{font-size:12.5px}dd{margin:0;font-size:16px;font-weight:600}",
    ".scroll{overflow:auto;margin:8px 0}.rows{max-height:466px}summary{cursor:pointer}",
    "table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}"
    "th,td{padding:4px 14px;text-align:left;white-space:nowrap;border-bottom:1px solid var(--line)}"
    "th{position:sticky;top:0;background:var(--well)}.number{text-align:right}",
    "figure{margin:8px 0}figcaption{text-align:center}svg{display:block;overflow:visible}"
    "svg text{fill:var(--soft);font-size:12px}",
    ".plot{padding:26px 24px 26px 56px}.grid{stroke:var(--line)}.fill{fill:var(--c)}"
    ".trace{fill:none;stroke:var(--c);stroke-width:2;vector-effect:non-scaling-stroke}",
    ".legend{display:flex;flex-wrap:wrap;gap:2px 18px;margin:6px 0;padding:0;list-style:none;"
    "font-size:13.5px}.legend li:before{content:'';display:inline-block;width:11px;height:11px;"
    "margin-right:6px;border-radius:3px;background:var(--c)}",
    ".tree{margin:auto}.tree path{fill:none;stroke:#a7b0be}"
    ".tree rect{fill:var(--c);fill-opacity:.16;stroke:var(--c);stroke-width:1.4}"
    ".tree .unborn rect{stroke-dasharray:3 2}",
    ".tree text{font-size:11px;text-anchor:middle;paint-order:stroke;stroke:var(--card);"
    "stroke-width:3px}.tree .name{fill:var(--ink);font-size:12px;stroke:none}"
    ".tree .bound{text-anchor:end}.tree .step{text-anchor:start;fill:var(--c);font-weight:700}"
    ".tree .rule{fill:var(--c);font-size:10px}",
    NULL,
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
