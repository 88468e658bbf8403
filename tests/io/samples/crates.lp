\ Three crates and a van.
Maximize
 obj: 4 a + 3 b[1,2] - 0.5 n + [ 2 a * b[1,2] - n ^ 2 ] / 2 + 1
Subject To
 one: a + b[1,2] + c = 1
 load: 3 a + 2.5 b[1,2] - n + Rgload = 2
 -1 <= n - c <= 4
Bounds
 Rgload <= 3
 n free
Binary
 a b[1,2] c
General
 n
End
