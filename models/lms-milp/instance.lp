\* Source Pyomo model name='LMS, h = 8' *\

min 
largest_kept_residual:
+1 half_width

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
-1 half_width
+1.62 keep(0)
-1 coef(intercept)
-42.8 coef(x0)
-40.0 coef(x1)
<= -35.38

c_u_kept_rows_are_not_above(1)_:
-1 half_width
+18.9 keep(1)
-1 coef(intercept)
-63.5 coef(x0)
-93.5 coef(x1)
<= -31.1

c_u_kept_rows_are_not_above(2)_:
-1 half_width
+1.84 keep(2)
-1 coef(intercept)
-37.5 coef(x0)
-35.5 coef(x1)
<= -32.16

c_u_kept_rows_are_not_above(3)_:
-1 half_width
+4.25 keep(3)
-1 coef(intercept)
-39.5 coef(x0)
-30.0 coef(x1)
<= -31.75

c_u_kept_rows_are_not_above(4)_:
-1 half_width
+10.2 keep(4)
-1 coef(intercept)
-45.5 coef(x0)
-52.0 coef(x1)
<= -32.8

c_u_kept_rows_are_not_above(5)_:
-1 half_width
+1.62 keep(5)
-1 coef(intercept)
-38.5 coef(x0)
-17.0 coef(x1)
<= -26.38

c_u_kept_rows_are_not_above(6)_:
-1 half_width
+2.79 keep(6)
-1 coef(intercept)
-43.0 coef(x0)
-38.5 coef(x1)
<= -34.21

c_u_kept_rows_are_not_above(7)_:
-1 half_width
+6.51 keep(7)
-1 coef(intercept)
-22.5 coef(x0)
-8.5 coef(x1)
<= -13.49

c_u_kept_rows_are_not_above(8)_:
-1 half_width
+2.64 keep(8)
-1 coef(intercept)
-37.0 coef(x0)
-33.0 coef(x1)
<= -31.36

c_u_kept_rows_are_not_above(9)_:
-1 half_width
+15.5 keep(9)
-1 coef(intercept)
-23.5 coef(x0)
-9.5 coef(x1)
<= -14.5

c_u_kept_rows_are_not_above(10)_:
-1 half_width
+13.1 keep(10)
-1 coef(intercept)
-33.0 coef(x0)
-21.0 coef(x1)
<= -24.9

c_u_kept_rows_are_not_above(11)_:
-1 half_width
+14.6 keep(11)
-1 coef(intercept)
-58.0 coef(x0)
-79.0 coef(x1)
<= -32.4

c_u_kept_rows_are_not_below(0)_:
-1 half_width
+2.06 keep(0)
+1 coef(intercept)
+42.8 coef(x0)
+40.0 coef(x1)
<= 39.06

c_u_kept_rows_are_not_below(1)_:
-1 half_width
+20.7 keep(1)
+1 coef(intercept)
+63.5 coef(x0)
+93.5 coef(x1)
<= 70.7

c_u_kept_rows_are_not_below(2)_:
-1 half_width
+8.97 keep(2)
+1 coef(intercept)
+37.5 coef(x0)
+35.5 coef(x1)
<= 42.97

c_u_kept_rows_are_not_below(3)_:
-1 half_width
+1.62 keep(3)
+1 coef(intercept)
+39.5 coef(x0)
+30.0 coef(x1)
<= 37.62

c_u_kept_rows_are_not_below(4)_:
-1 half_width
+1.54 keep(4)
+1 coef(intercept)
+45.5 coef(x0)
+52.0 coef(x1)
<= 44.54

c_u_kept_rows_are_not_below(5)_:
-1 half_width
+14.5 keep(5)
+1 coef(intercept)
+38.5 coef(x0)
+17.0 coef(x1)
<= 42.5

c_u_kept_rows_are_not_below(6)_:
-1 half_width
+2.63 keep(6)
+1 coef(intercept)
+43.0 coef(x0)
+38.5 coef(x1)
<= 39.63

c_u_kept_rows_are_not_below(7)_:
-1 half_width
+28.2 keep(7)
+1 coef(intercept)
+22.5 coef(x0)
+8.5 coef(x1)
<= 48.2

c_u_kept_rows_are_not_below(8)_:
-1 half_width
+7.88 keep(8)
+1 coef(intercept)
+37.0 coef(x0)
+33.0 coef(x1)
<= 41.88

c_u_kept_rows_are_not_below(9)_:
-1 half_width
+17.2 keep(9)
+1 coef(intercept)
+23.5 coef(x0)
+9.5 coef(x1)
<= 47.2

c_u_kept_rows_are_not_below(10)_:
-1 half_width
+1.62 keep(10)
+1 coef(intercept)
+33.0 coef(x0)
+21.0 coef(x1)
<= 39.62

c_u_kept_rows_are_not_below(11)_:
-1 half_width
+15.1 keep(11)
+1 coef(intercept)
+58.0 coef(x0)
+79.0 coef(x1)
<= 62.1

bounds
   0 <= half_width <= 0.931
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
