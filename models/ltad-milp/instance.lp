\* Source Pyomo model name='LTAD, h = 6' *\

min 
total_distance:
+59.5 keep(1)
+19.0 keep(7)
+17.0 keep(9)
+39.5 keep(11)
+1 deviation(0_x0)
+1 deviation(0_x1)
+1 deviation(1_x0)
+1 deviation(1_x1)
+1 deviation(2_x0)
+1 deviation(2_x1)
+1 deviation(3_x0)
+1 deviation(3_x1)
+1 deviation(4_x0)
+1 deviation(4_x1)
+1 deviation(5_x0)
+1 deviation(5_x1)
+1 deviation(6_x0)
+1 deviation(6_x1)
+1 deviation(7_x0)
+1 deviation(7_x1)
+1 deviation(8_x0)
+1 deviation(8_x1)
+1 deviation(9_x0)
+1 deviation(9_x1)
+1 deviation(10_x0)
+1 deviation(10_x1)
+1 deviation(11_x0)
+1 deviation(11_x1)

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
= 6

c_u_kept_rows_pay_for_lying_above(0_x0)_:
+9.799999999999997 keep(0)
-1 deviation(0_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(0_x1)_:
+23.0 keep(0)
-1 deviation(0_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(1_x0)_:
+12.5 keep(1)
-1 deviation(1_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(1_x1)_:
+35.0 keep(1)
-1 deviation(1_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(2_x0)_:
+4.5 keep(2)
-1 deviation(2_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(2_x1)_:
+18.5 keep(2)
-1 deviation(2_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(3_x0)_:
+6.5 keep(3)
-1 deviation(3_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(3_x1)_:
+13.0 keep(3)
-1 deviation(3_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(4_x0)_:
+12.5 keep(4)
-1 deviation(4_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(4_x1)_:
+35.0 keep(4)
-1 deviation(4_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(5_x0)_:
+5.5 keep(5)
-1 deviation(5_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(5_x1)_:
-1 deviation(5_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(6_x0)_:
+10.0 keep(6)
-1 deviation(6_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(6_x1)_:
+21.5 keep(6)
-1 deviation(6_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(7_x0)_:
-1 deviation(7_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(7_x1)_:
-1 deviation(7_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(8_x0)_:
+4.0 keep(8)
-1 deviation(8_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(8_x1)_:
+16.0 keep(8)
-1 deviation(8_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(9_x0)_:
-1 deviation(9_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(9_x1)_:
-1 deviation(9_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(10_x0)_:
-1 deviation(10_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(10_x1)_:
+4.0 keep(10)
-1 deviation(10_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_above(11_x0)_:
+12.5 keep(11)
-1 deviation(11_x0)
-1 centre(x0)
<= -33.0

c_u_kept_rows_pay_for_lying_above(11_x1)_:
+35.0 keep(11)
-1 deviation(11_x1)
-1 centre(x1)
<= -17.0

c_u_kept_rows_pay_for_lying_below(0_x0)_:
+2.700000000000003 keep(0)
-1 deviation(0_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(0_x1)_:
+12.0 keep(0)
-1 deviation(0_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(1_x0)_:
-1 deviation(1_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(1_x1)_:
-1 deviation(1_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(2_x0)_:
+8.0 keep(2)
-1 deviation(2_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(2_x1)_:
+16.5 keep(2)
-1 deviation(2_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(3_x0)_:
+6.0 keep(3)
-1 deviation(3_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(3_x1)_:
+22.0 keep(3)
-1 deviation(3_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(4_x0)_:
-1 deviation(4_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(4_x1)_:
-1 deviation(4_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(5_x0)_:
+7.0 keep(5)
-1 deviation(5_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(5_x1)_:
+35.0 keep(5)
-1 deviation(5_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(6_x0)_:
+2.5 keep(6)
-1 deviation(6_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(6_x1)_:
+13.5 keep(6)
-1 deviation(6_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(7_x0)_:
+12.5 keep(7)
-1 deviation(7_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(7_x1)_:
+35.0 keep(7)
-1 deviation(7_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(8_x0)_:
+8.5 keep(8)
-1 deviation(8_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(8_x1)_:
+19.0 keep(8)
-1 deviation(8_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(9_x0)_:
+12.5 keep(9)
-1 deviation(9_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(9_x1)_:
+35.0 keep(9)
-1 deviation(9_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(10_x0)_:
+12.5 keep(10)
-1 deviation(10_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(10_x1)_:
+31.0 keep(10)
-1 deviation(10_x1)
+1 centre(x1)
<= 52.0

c_u_kept_rows_pay_for_lying_below(11_x0)_:
-1 deviation(11_x0)
+1 centre(x0)
<= 45.5

c_u_kept_rows_pay_for_lying_below(11_x1)_:
-1 deviation(11_x1)
+1 centre(x1)
<= 52.0

bounds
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
   0 <= deviation(0_x0) <= +inf
   0 <= deviation(0_x1) <= +inf
   0 <= deviation(1_x0) <= +inf
   0 <= deviation(1_x1) <= +inf
   0 <= deviation(2_x0) <= +inf
   0 <= deviation(2_x1) <= +inf
   0 <= deviation(3_x0) <= +inf
   0 <= deviation(3_x1) <= +inf
   0 <= deviation(4_x0) <= +inf
   0 <= deviation(4_x1) <= +inf
   0 <= deviation(5_x0) <= +inf
   0 <= deviation(5_x1) <= +inf
   0 <= deviation(6_x0) <= +inf
   0 <= deviation(6_x1) <= +inf
   0 <= deviation(7_x0) <= +inf
   0 <= deviation(7_x1) <= +inf
   0 <= deviation(8_x0) <= +inf
   0 <= deviation(8_x1) <= +inf
   0 <= deviation(9_x0) <= +inf
   0 <= deviation(9_x1) <= +inf
   0 <= deviation(10_x0) <= +inf
   0 <= deviation(10_x1) <= +inf
   0 <= deviation(11_x0) <= +inf
   0 <= deviation(11_x1) <= +inf
   33.0 <= centre(x0) <= 45.5
   17.0 <= centre(x1) <= 52.0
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
