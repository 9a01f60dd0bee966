"""Seismic damage of corroding members, after Liu, Isobe and Yoshikawa,
腐食環境下にあるRC構造物の地震時損傷評価システム. Equation and table numbers are that paper's."""
