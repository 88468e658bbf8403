# Views of an array of results of `kiln compare`, for docs/results/widths.md.

def mean: add / length;
def in_order: reduce .[] as $item ([]; if index([$item]) then . else . + [$item] end);
def two_places:
    (. * 100 | round) as $signed | ($signed | fabs) as $n
    | "\(if $signed < 0 then "-" else "" end)\($n / 100 | floor).\($n % 100 + 100 | tostring | .[1:])";
def row: "| " + (map(. // "-" | tostring) | join(" | ")) + " |";
def section($heading; $text; $columns; rows):
    "## " + $heading, "", $text, "", ($columns | row), (["---"] + [$columns[1:][] | "---:"] | row), (rows | row), "";

def kind: if .name | test("^(had|rou|tai)") then "QAP" else "TSP" end;
def methods: [.[0].cells[].method] | in_order;
def widths: [.[0].cells[].bits | values] | unique;

# The mean over the studies at each width and then in float; null unless every one has an ARPD.
def arpd_by_width($method):
    . as $studies | [(widths[], null) as $bits
        | [$studies[].cells[] | select(.method == $method and .bits == $bits) | .arpd]
        | if all(. != null) then mean else null end];

def arpd_section:
    section("ARPD against width"; "The mean over the instances, or - where one of them had no feasible run.";
        ["instances, method"] + widths + ["float"];
        group_by(kind)[] | methods[] as $method
        | ["\(length) \(.[0] | kind), \($method)"] + (arpd_by_width($method) | map(if . then two_places else . end)));

def advice_section:
    section("Advised widths"; "The narrowest width that is no worse than float. In brackets, it has the cost erased.";
        ["instance"] + methods;
        .[] | . as $study | [.name] + [.advice.methods[] | . as {$method, no_worse_from: $bits}
            | if $bits and any($study.cells[]; .method == $method and .bits == $bits and .quantisation.cost_erased)
              then "(\($bits))" else $bits end]);

def error_section:
    section("Widths for an error under 10%"; "The narrowest even width, on all of the paper's instances.";
        ["instance"] + methods;
        methods as $methods | .[] | [.name] + [$methods[] as $method
            | [.cells[] | select(.method == $method and .quantisation.relative_error < 0.1) | .bits | values] | min]);

# A ratio would be all noise for auto, whose ARPD in float is close to 0.
def with_excess:
    .cells | group_by(.method)[] | (.[] | select(.bits == null) | .arpd) as $float
    | .[] | select(.bits) | .excess = (if .arpd and $float then .arpd - $float else null end);

def quantiser_section:
    section("Quantisers"; "ARPD less that of float, as the mean over the cells where both have one.";
        ["methods, quantiser"] + widths + ["cells worse than float", "feasible runs"];
        [.[] | with_excess] | group_by([.method == "auto", .quantiser])[]
        | ["\(if .[0].method == "auto" then "auto" else "static" end), \(.[0].quantiser)"]
        + (group_by(.bits) | map([.[].excess | values] | if . == [] then null else mean | two_places end))
        + ["\(map(select(.against_float == "worse")) | length)/\(length)", "\(map(.feasible) | add)/\(map(.runs) | add)"]);

# A gnuplot block for each kind: a line for each width and a column for each method.
def plot_data:
    group_by(kind)[] | "$\(.[0] | kind) << END",
    ([["bits"] + widths + ["float"], (methods[] as $method | [$method] + arpd_by_width($method))]
        | transpose[] | map(. // "NaN" | tostring) | join(" ")),
    "END";
