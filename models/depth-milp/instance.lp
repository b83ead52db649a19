\* Source Pyomo model name=Tukey depth *\

min 
count:
+1 counted(0)
+1 counted(1)
+1 counted(2)
+1 counted(3)
+1 counted(4)
+1 counted(5)
+1 counted(6)
+1 counted(7)
+1 counted(8)
+1 counted(9)
+1 counted(10)
+1 counted(11)

s.t.

c_u_rows_beyond_the_boundary_count(0)_:
-1 counted(0)
+0.47411003236245897 direction(0)
+0.36407766990291274 direction(1)
+0.16181229773462832 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(1)_:
-1 counted(1)
+0.2505865367262227 direction(0)
+0.5996210070384408 direction(1)
+0.14979245623533663 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(2)_:
-1 counted(2)
-0.3736383442265797 direction(0)
-0.34313725490196084 direction(1)
-0.28322440087145945 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(3)_:
-1 counted(3)
-0.09380692167577426 direction(0)
-0.8879781420765028 direction(1)
-0.018214936247722878 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(4)_:
-1 counted(4)
+0.1989039329464861 direction(0)
+0.5367504835589941 direction(1)
+0.26434558349451975 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(5)_:
-1 counted(5)
-0.05965757089352598 direction(0)
-0.6781701444622793 direction(1)
-0.2621722846441947 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(6)_:
-1 counted(6)
+0.6861471861471856 direction(0)
+0.09740259740259737 direction(1)
+0.21645021645021698 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(7)_:
-1 counted(7)
-0.2805708300602252 direction(0)
-0.4654359780047133 direction(1)
-0.2539931919350615 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(8)_:
-1 counted(8)
-0.3153364632237873 direction(0)
-0.48122065727699537 direction(1)
-0.20344287949921733 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(9)_:
-1 counted(9)
-0.3263956114875767 direction(0)
-0.5542110358180058 direction(1)
-0.11939335269441752 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(10)_:
-1 counted(10)
-0.2796073464217859 direction(0)
-0.6507283090563647 direction(1)
+0.06966434452184936 direction(2)
<= 0

c_u_rows_beyond_the_boundary_count(11)_:
-1 counted(11)
+0.2543859649122807 direction(0)
+0.5894015861571738 direction(1)
+0.1562124489305456 direction(2)
<= 0

c_u_direction_reaches_its_face(0_lower)_:
+1 direction(0)
+2 face(0_lower)
<= 1

c_u_direction_reaches_its_face(0_upper)_:
-1 direction(0)
+2 face(0_upper)
<= 1

c_u_direction_reaches_its_face(1_lower)_:
+1 direction(1)
+2 face(1_lower)
<= 1

c_u_direction_reaches_its_face(1_upper)_:
-1 direction(1)
+2 face(1_upper)
<= 1

c_u_direction_reaches_its_face(2_lower)_:
+1 direction(2)
+2 face(2_lower)
<= 1

c_u_direction_reaches_its_face(2_upper)_:
-1 direction(2)
+2 face(2_upper)
<= 1

c_e_one_face_:
+1 face(0_lower)
+1 face(0_upper)
+1 face(1_lower)
+1 face(1_upper)
+1 face(2_lower)
+1 face(2_upper)
= 1

bounds
   0 <= counted(0) <= 1
   0 <= counted(1) <= 1
   0 <= counted(2) <= 1
   0 <= counted(3) <= 1
   0 <= counted(4) <= 1
   0 <= counted(5) <= 1
   0 <= counted(6) <= 1
   0 <= counted(7) <= 1
   0 <= counted(8) <= 1
   0 <= counted(9) <= 1
   0 <= counted(10) <= 1
   0 <= counted(11) <= 1
   -1 <= direction(0) <= 1
   -1 <= direction(1) <= 1
   -1 <= direction(2) <= 1
   0 <= face(0_lower) <= 1
   0 <= face(0_upper) <= 1
   0 <= face(1_lower) <= 1
   0 <= face(1_upper) <= 1
   0 <= face(2_lower) <= 1
   0 <= face(2_upper) <= 1
binary
  counted(0)
  counted(1)
  counted(2)
  counted(3)
  counted(4)
  counted(5)
  counted(6)
  counted(7)
  counted(8)
  counted(9)
  counted(10)
  counted(11)
  face(0_lower)
  face(0_upper)
  face(1_lower)
  face(1_upper)
  face(2_lower)
  face(2_upper)
end
