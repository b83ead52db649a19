\* Source Pyomo model name='LTS, h = 8' *\

min 
trimmed_squares:
+ [
+2 size(0) * size(0)
+2 size(1) * size(1)
+2 size(2) * size(2)
+2 size(3) * size(3)
+2 size(4) * size(4)
+2 size(5) * size(5)
+2 size(6) * size(6)
+2 size(7) * size(7)
+2 size(8) * size(8)
+2 size(9) * size(9)
+2 size(10) * size(10)
+2 size(11) * size(11)
] / 2

s.t.

c_e_h_rows_are_kept_:
+1 keep(0)
+1 keep(1)
+1 keep(2)
+1 keep(3)
+1 keep(4)
+1 keep(5)
+1 keep(6)
+1 keep(7)
+1 keep(8)
+1 keep(9)
+1 keep(10)
+1 keep(11)
= 8

c_u_kept_rows_are_not_above(0)_:
-1 size(0)
+1.72 keep(0)
-1 coef(intercept)
-42.8 coef(x0)
-40.0 coef(x1)
<= -35.28

c_u_kept_rows_are_not_above(1)_:
-1 size(1)
+19.7 keep(1)
-1 coef(intercept)
-63.5 coef(x0)
-93.5 coef(x1)
<= -30.3

c_u_kept_rows_are_not_above(2)_:
-1 size(2)
+1.95 keep(2)
-1 coef(intercept)
-37.5 coef(x0)
-35.5 coef(x1)
<= -32.05

c_u_kept_rows_are_not_above(3)_:
-1 size(3)
+3.99 keep(3)
-1 coef(intercept)
-39.5 coef(x0)
-30.0 coef(x1)
<= -32.01

c_u_kept_rows_are_not_above(4)_:
-1 size(4)
+10.5 keep(4)
-1 coef(intercept)
-45.5 coef(x0)
-52.0 coef(x1)
<= -32.5

c_u_kept_rows_are_not_above(5)_:
-1 size(5)
+1.72 keep(5)
-1 coef(intercept)
-38.5 coef(x0)
-17.0 coef(x1)
<= -26.28

c_u_kept_rows_are_not_above(6)_:
-1 size(6)
+2.88 keep(6)
-1 coef(intercept)
-43.0 coef(x0)
-38.5 coef(x1)
<= -34.12

c_u_kept_rows_are_not_above(7)_:
-1 size(7)
+3.27 keep(7)
-1 coef(intercept)
-22.5 coef(x0)
-8.5 coef(x1)
<= -16.73

c_u_kept_rows_are_not_above(8)_:
-1 size(8)
+1.72 keep(8)
-1 coef(intercept)
-37.0 coef(x0)
-33.0 coef(x1)
<= -32.28

c_u_kept_rows_are_not_above(9)_:
-1 size(9)
+12.5 keep(9)
-1 coef(intercept)
-23.5 coef(x0)
-9.5 coef(x1)
<= -17.5

c_u_kept_rows_are_not_above(10)_:
-1 size(10)
+11.7 keep(10)
-1 coef(intercept)
-33.0 coef(x0)
-21.0 coef(x1)
<= -26.3

c_u_kept_rows_are_not_above(11)_:
-1 size(11)
+15.2 keep(11)
-1 coef(intercept)
-58.0 coef(x0)
-79.0 coef(x1)
<= -31.8

c_u_kept_rows_are_not_below(0)_:
-1 size(0)
+1.72 keep(0)
+1 coef(intercept)
+42.8 coef(x0)
+40.0 coef(x1)
<= 38.72

c_u_kept_rows_are_not_below(1)_:
-1 size(1)
+18.4 keep(1)
+1 coef(intercept)
+63.5 coef(x0)
+93.5 coef(x1)
<= 68.4

c_u_kept_rows_are_not_below(2)_:
-1 size(2)
+9.08 keep(2)
+1 coef(intercept)
+37.5 coef(x0)
+35.5 coef(x1)
<= 43.08

c_u_kept_rows_are_not_below(3)_:
-1 size(3)
+1.72 keep(3)
+1 coef(intercept)
+39.5 coef(x0)
+30.0 coef(x1)
<= 37.72

c_u_kept_rows_are_not_below(4)_:
-1 size(4)
+1.58 keep(4)
+1 coef(intercept)
+45.5 coef(x0)
+52.0 coef(x1)
<= 44.58

c_u_kept_rows_are_not_below(5)_:
-1 size(5)
+14.9 keep(5)
+1 coef(intercept)
+38.5 coef(x0)
+17.0 coef(x1)
<= 42.9

c_u_kept_rows_are_not_below(6)_:
-1 size(6)
+1.98 keep(6)
+1 coef(intercept)
+43.0 coef(x0)
+38.5 coef(x1)
<= 38.98

c_u_kept_rows_are_not_below(7)_:
-1 size(7)
+28.4 keep(7)
+1 coef(intercept)
+22.5 coef(x0)
+8.5 coef(x1)
<= 48.4

c_u_kept_rows_are_not_below(8)_:
-1 size(8)
+7.98 keep(8)
+1 coef(intercept)
+37.0 coef(x0)
+33.0 coef(x1)
<= 41.980000000000004

c_u_kept_rows_are_not_below(9)_:
-1 size(9)
+17.5 keep(9)
+1 coef(intercept)
+23.5 coef(x0)
+9.5 coef(x1)
<= 47.5

c_u_kept_rows_are_not_below(10)_:
-1 size(10)
+1.72 keep(10)
+1 coef(intercept)
+33.0 coef(x0)
+21.0 coef(x1)
<= 39.72

c_u_kept_rows_are_not_below(11)_:
-1 size(11)
+13.4 keep(11)
+1 coef(intercept)
+58.0 coef(x0)
+79.0 coef(x1)
<= 60.4

bounds
   0 <= size(0) <= 1.72
   0 <= size(1) <= 1.72
   0 <= size(2) <= 1.72
   0 <= size(3) <= 1.72
   0 <= size(4) <= 1.72
   0 <= size(5) <= 1.72
   0 <= size(6) <= 1.72
   0 <= size(7) <= 1.72
   0 <= size(8) <= 1.72
   0 <= size(9) <= 1.72
   0 <= size(10) <= 1.72
   0 <= size(11) <= 1.72
   0 <= keep(0) <= 1
   0 <= keep(1) <= 1
   0 <= keep(2) <= 1
   0 <= keep(3) <= 1
   0 <= keep(4) <= 1
   0 <= keep(5) <= 1
   0 <= keep(6) <= 1
   0 <= keep(7) <= 1
   0 <= keep(8) <= 1
   0 <= keep(9) <= 1
   0 <= keep(10) <= 1
   0 <= keep(11) <= 1
   -inf <= coef(intercept) <= +inf
   -inf <= coef(x0) <= +inf
   -inf <= coef(x1) <= +inf
binary
  keep(0)
  keep(1)
  keep(2)
  keep(3)
  keep(4)
  keep(5)
  keep(6)
  keep(7)
  keep(8)
  keep(9)
  keep(10)
  keep(11)
end
