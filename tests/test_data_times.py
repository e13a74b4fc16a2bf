"""Clock times and dates: counted in the durations' unit, and printed back as they were written."""

RELEASED = """
problem released;
param n: int;
range Jobs = 1..n;
param release[Jobs]: int;
param duration[Jobs]: int;
param due[Jobs]: int;
permute Jobs;
state time = min(release[j] for j in Jobs);
state total = 0;
append j { require j == depth; time = max(time, release[j]) + duration[j]; total += time; }
cost = time;
output done = time;
output late = time - due[order[depth]];
output sum = total - total // 1;
"""


def table(unit, release, due, duration=45):
    return f"job;release;duration{unit};due\na;{release};{duration};{due}\n"


# The heading's unit, the release and the due date; then when 45 units end, and how late that is.
WAYS = [
    (" (min)", "08:30", "9:00", "09:15", 15),
    (" [s]", "08:30:20", "08:31:00", "08:31:05", 5),
    ("_minutes", "11:30 AM", "12:10 pm", "12:15 PM", 5),
    (" in hours", "20:00", "48:00", "65:00", 17),
    (" (days)", "2032-02-24", "2032-03-01", "2032-04-09", 39),
    (" (h)", "2031-12-31", "2032-01-01", "2032-01-01 21:00", 21),
    (" (min)", "2032-02-28T23:30:00", "2032-02-29T00:00:00", "2032-02-29T00:15:00", 15),
    (" (min)", "2032-03-28 01:30+01:00", "2032-03-28 03:00+02:00", "2032-03-28 02:15+01:00", 15),
    (" (d)", "01/02/2032", "13/02/2032", "17/03/2032", 33),
    (" (d)", "01/02/2032", "2/13/32", "02/16/2032", 3),
    (" (days)", "24-Feb-32", "1 March 2032", "9-Apr-2032", 39),
    (" (days)", "Feb 24, 2032", "Mar 1, 2032", "Apr 9, 2032", 39),
    ("..days.", "24.02.2032", "01.03.2032", "09.04.2032", 39),
]


def test_times_are_counted_in_the_unit_and_printed_back(run):
    files = {str(k): table(*way[:3]) for k, way in enumerate(WAYS)}
    files["span"] = table(" (h:mm)", "2032-02-24 08:00", "2032-02-24 09:00", "0 days 01:30:00")
    files["json"] = {"release": ["08:30"], "duration (min)": [45], "due": ["09:00"]}
    files["epoch"] = '[{"release":1961193600000,"duration (days)":45,"due":1961712000000}]'
    results, warnings = run(RELEASED, files)
    assert warnings == ""
    expected = {str(k): way[3:] for k, way in enumerate(WAYS)}
    expected |= {"span": ("2032-02-24 09:30", 30), "json": WAYS[0][3:], "epoch": WAYS[4][3:]}
    for name, (done, late) in expected.items():
        assert results[name]["outputs"] == {"done": [done], "late": [late], "sum": [0]}, name


def test_every_form_of_result_shows_the_times(bbpc, spec_file):
    command = ["run", spec_file(RELEASED), "--backend", "tcc"]
    command += ["-Drelease=08:30", "-Dduration (min)=45", "-Ddue=09:00"]
    text = bbpc(*command).stdout
    assert "cost     555 (09:15)" in text
    assert text.count("09:15") == 2


def test_what_could_be_read_two_ways_is_refused(run, refused):
    unit = " (days)"
    second = "b;{};1;{}\n"
    cases = {
        "either": (table(unit, "01/02/2032", "03/02/2032"), "2:3", "could be either way round"),
        "both": (table(unit, "13/02/2032", "02/13/2032"), "2:17", "has the month first, but"),
        "never": (table(unit, "2031-02-29", "2031-03-01"), "2:3", "is not in the calendar"),
        "unitless": (table("", "08:00", "09:00"), "2:3", "no heading names the unit"),
        "coarse": (table(" (h)", "08:30", "09:00"), "2:3", "use a smaller unit"),
        "mixed": (
            table(" (h)", "08:00", "09:00") + second.format(9, "10:00"),
            "2:3",
            "plain numbers",
        ),
        "units": ("release (s);duration (h);due\n08:00;1;09:00\n", "1:13", "different units"),
    }
    refused(RELEASED, cases)
    _, warning = run(RELEASED, {"night": table(" (min)", "22:30", "01:30")})
    assert "seem to run past midnight" in warning
    _, note = run(RELEASED, {"f": table(unit, "01.02.2032", "03.02.2032")})
    assert "is read as day, month and year" in note
