"""Reliability in shear, after Toya, Osaka and Suzuki, せん断力を受けるRC梁の安全性評価に関する研究.
Eqs. 1 and 2, and sections such as 4-2, are that paper's."""
