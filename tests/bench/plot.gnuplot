# Draws the times to target of parts A to C, F and G.
set terminal svg size 900, 960 font "sans-serif,13" background "white" noenhanced
set datafile separator ","
set datafile columnheaders

# Two columns are put in front: a row for each instance, in the order of the table, and its label.
table = "< awk -F, '{ label = toupper($1) \": \" $2; row += label != last; last = label; " \
    . "print (NR == 1 ? \"row,label\" : row \",\" label) \",\" $0 }' docs/results/benchmarks.csv"

solvers = "'Kiln flip' 'Kiln sweep' 'Kiln default' 'D-Wave SA' 'D-Wave tabu' OpenJij SciPy bifurcation"
colours = "#56b4e9 #0072b2 #000000 #d55e00 #e69f00 #cc79a7 #009e73 #777777"
array markers[8] = [5, 7, 13, 6, 4, 12, 8, 10]

place(k) = column("row") + 0.1 * (k - 4.5)
is_bound(name) = strcol(name) eq "inf"
time_of(k, bound) = strcol("solver") eq word(solvers, k) && is_bound("high") == bound \
    ? column("seconds") : NaN

set logscale x
set xtics ("10 µs" 1e-5, "0.1 ms" 1e-4, "1 ms" 1e-3, "10 ms" 1e-2, "0.1 s" 0.1, "1 s" 1, "10 s" 10, "100 s" 100)
set xrange [3e-6:200]
set yrange [*:*] reverse noextend
set offsets 0, 0, 0, 0.2
set xlabel "CPU time to target at 99%, with 95% interval; an arrow starts at a lower bound"
set ytics scale 0
set grid xtics linecolor "#dddddd" linetype 1
set key above horizontal samplen 1
set errorbars 0

plot for [k = 1:words(solvers)] table \
        using (time_of(k, 0)):(place(k)):(column("low")):(is_bound("high") ? NaN : column("high")) \
        with xerrorbars pointtype markers[k] pointsize 0.7 \
        linecolor rgb word(colours, k) title word(solvers, k), \
    for [k = 1:words(solvers)] table \
        using (time_of(k, 1)):(place(k)):(column("seconds")):(0) \
        with vectors linewidth 1.5 linecolor rgb word(colours, k) notitle, \
    table using (3e-6):"row":ytic(2) with dots linecolor "black" notitle, \
    table using (3e-6):(column("row") + 0.5):(200):(0) with vectors nohead linecolor "#dddddd" notitle
