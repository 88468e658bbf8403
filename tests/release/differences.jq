# Prints where the lines of $now lack or change something in the lines of $recorded. New keys and
# new notes are allowed.
def differences($was; $is; $place):
    if ($was | type) == "object" and ($is | type) == "object" then
        ($was | keys_unsorted[]) as $key
        | if $is | has($key) then differences($was[$key]; $is[$key]; "\($place).\($key)")
          else "\($place).\($key) is missing" end
    elif ($was | type) == "array" and ($is | type) == "array" and ($place | endswith(".notes")) then
        ($was - $is)[] | "\($place) lacks \(tojson)"
    elif ($was | type) == "array" and ($is | type) == "array" and ($was | length) == ($is | length)
        and ($was[0] | type) == "object" then
        range($was | length) as $i | differences($was[$i]; $is[$i]; "\($place)[\($i)]")
    elif $was != $is then "\($place) was \($was | tojson | .[:70]), is \($is | tojson | .[:70])"
    else empty end;

if ($recorded | length) == 0 or ($recorded | length) != ($now | length) then
    "\($recorded | length) answers are recorded, and \($now | length) were given"
else
    range($recorded | length) as $i
    | [differences($recorded[$i]; $now[$i]; "")] | select(length > 0)
    | "kiln \($recorded[$i].command)", "    " + .[:3][]
end
