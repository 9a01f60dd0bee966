"""Prestressed members and capacity design, after Inomata, FIP PC 構造物耐震設計指針の背景, on the
1977 FIP recommendations. Clause numbers such as 2.4 are that paper's."""
