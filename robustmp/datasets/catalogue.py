"""What each bundled table holds and whom it comes from.

The values are those distributed with R: ``stackloss`` in ``datasets``, the rest in ``robustbase``.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    description: str
    source: str


_BOOK = "Rousseeuw and Leroy (1987), Robust Regression and Outlier Detection, Wiley"

CATALOGUE = {
    "aircraft": Entry(
        "Cost (Y, in $100,000) of 23 single-engine aircraft built from 1947 to 1979, with aspect "
        "ratio (X1), lift-to-drag ratio (X2), weight in pounds (X3) and maximal thrust (X4).",
        f"Office of Naval Research; {_BOOK}, p. 154, table 22.",
    ),
    "coleman": Entry(
        "Mean verbal test score (Y) of sixth graders in 20 schools, with staff salaries, share of "
        "white-collar fathers, socioeconomic status, teachers' score and mothers' education.",
        f"Coleman et al. (1966); Mosteller and Tukey (1977); {_BOOK}, p. 79, table 2.",
    ),
    "delivery": Entry(
        "Time taken by 25 services of a vending machine, with the number of products stocked and "
        "the distance walked.",
        f"Montgomery and Peck (1982), p. 116; {_BOOK}, p. 155, table 23.",
    ),
    "hbk": Entry(
        "75 artificial rows that show masking. Counting from 1, rows 1 to 10 are bad leverage "
        "points and rows 11 to 14 good ones.",
        "Hawkins, Bradu and Kass (1984), Location of several outliers in multiple regression data "
        f"using elemental sets, Technometrics 26, 197-208; {_BOOK}, p. 94.",
    ),
    "heart": Entry(
        "Length of a heart catheter (cm) for 12 patients, with their height (inches) and weight "
        "(pounds), which are nearly collinear.",
        f"Weisberg (1980); Chambers et al. (1983); {_BOOK}, p. 103, table 13.",
    ),
    "phosphor": Entry(
        "Phosphorus in corn grown on 18 soils, with each soil's inorganic and organic phosphorus.",
        f"Prescott (1975); {_BOOK}, p. 156, table 24.",
    ),
    "salinity": Entry(
        "28 measurements of salinity (Y) in Pamlico Sound, North Carolina, with lagged salinity "
        "(X1), trend (X2) and river discharge (X3).",
        "Ruppert and Carroll (1980), Trimmed least squares estimation in the linear model, "
        f"JASA 75, 828-838, table 3; {_BOOK}, p. 82, table 5.",
    ),
    "stackloss": Entry(
        "Ammonia lost on 21 days by a plant that oxidises it to nitric acid, with air flow, "
        "cooling water temperature and acid concentration.",
        "Brownlee (1960; 2nd ed. 1965), Statistical Theory and Methodology in Science and "
        "Engineering, Wiley, pp. 491-500.",
    ),
    "starsCYG": Entry(
        "Log surface temperature and log light intensity of 47 stars in the cluster CYG OB1. "
        "Counting from 1, rows 11, 20, 30 and 34 are giants, off the main sequence.",
        f"C. Doom; {_BOOK}, p. 27, table 3.",
    ),
    "telef": Entry(
        "International telephone calls from Belgium, in tens of millions, from 1950 to 1973.",
        f"Belgian Statistical Survey, Ministry of Economy; {_BOOK}, p. 26, table 2.",
    ),
    "wood": Entry(
        "Specific gravity (y) of 20 wood samples, with five anatomical measurements. A few of the "
        "original rows were replaced by outliers.",
        f"Draper and Smith (1966), p. 227; as modified in {_BOOK}, p. 243, table 8.",
    ),
}
