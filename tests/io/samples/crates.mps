* The same model as crates.lp.
NAME crates
OBJSENSE
    MAX
ROWS
 N  obj
 E  one
 E  load
 G  R3
COLUMNS
    M1      'MARKER'  'INTORG'
    a       obj       4         one   1
    a       load      3
    b[1,2]  obj       3         one   1
    b[1,2]  load      2.5
    n       obj       -0.5      load  -1
    n       R3        1
    c       one       1         R3    -1
    M2      'MARKER'  'INTEND'
RHS
    RHS     obj       -1        one   1
    RHS     load      2         R3    -1
RANGES
    RNG     load      -3        R3    5
BOUNDS
 FR BND     n
QUADOBJ
    a       b[1,2]    1
    n       n         -1
ENDATA
