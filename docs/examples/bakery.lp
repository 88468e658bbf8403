\ A day at a bakery: which oven to hire, and how many trays of each bake to make.
Maximize
 profit: 31 bread + 44 buns + 52.5 tarts - 60 small_oven - 145 large_oven
   + [ -3 tarts ^ 2 + 2 bread * buns ] / 2
Subject To
 oven:    small_oven + large_oven = 1
 minutes: 25 bread + 30 buns + 45 tarts - 240 small_oven - 420 large_oven <= 0
 flour:   2.5 bread + 1.5 buns + tarts <= 22
 sweet:   3 <= buns + tarts <= 9
Bounds
 bread >= 2
Binary
 small_oven large_oven
General
 bread buns tarts
End
