"""The manual's terms that several checks use."""

from postproc.plugin import say

GAMMA_I = say("Structure factor", "構造物係数")
GAMMA_A = say("Structural analysis factor", "構造解析係数")
GAMMA_B = say("Member factor", "部材係数")
GAMMA_C = say("Material factor, concrete", "材料係数（コンクリート）")
GAMMA_S = say("Material factor, steel", "材料係数（鉄筋）")
DURABILITY = say("Factor for the durability limit state", "耐久性の限界状態による低減係数")
THICKNESS = say("Thickness", "部材厚")
WIDTH = say("Width", "部材幅")
EFFECTIVE_DEPTH = say("Effective depth", "有効高さ")
TENSION_BARS = say("Area of the tension bars", "引張側鉄筋の断面積")
F_CK = say("Characteristic strength of concrete", "コンクリートの設計基準強度")
F_CD = say("Design strength of concrete", "コンクリートの設計圧縮強度")
POSITION = say("Distance from the start (m)", "始点からの距離 (m)")
FACES = {"top": say("top", "上縁側"), "bottom": say("bottom", "下縁側")}
