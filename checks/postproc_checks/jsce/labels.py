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
PLANES = {"main": say("main", "主方向"), "lateral": say("lateral", "直交方向")}
SECTION = say("Check section, from the start", "照査断面（始点から）")
COMPRESSION = say("Axial compression", "軸方向圧縮力")
MOMENT = say("Bending moment", "曲げモーメント")
TENSION_FACE = say("Face in tension", "引張側")
MPA = "N/mm²"
PLANE = say("Plane", "照査方向")
CONCRETE_MODULUS = say("Young's modulus of concrete", "コンクリートのヤング係数")
GAMMA_BC = say("Member factor, concrete", "部材係数（コンクリート）")
CONCRETE_SHARE = say("Concrete's share", "コンクリートが分担するせん断耐力")
WEB_CRUSHING = say("Web crushing", "斜め圧縮破壊耐力")
SHEAR_CAPACITY = say("Design shear capacity", "設計せん断耐力")
BETA_D = say("Size", "有効高さの影響")
BETA_P = say("Tension bars", "引張鉄筋比の影響")
BETA_N = say("Axial force", "軸方向力の影響")
SHEAR_SPAN = say("Equivalent shear span", "等価せん断スパン")
STEEL_RATIO = say("Ratio of tension bars", "引張鉄筋比")
DESIGN_LIMIT = say("Design limit", "照査用限界値")
WATER_CEMENT = say("Water-cement ratio", "水セメント比")
LIMIT = say("Limit", "限界値")
GOVERNING_SECTION = say("Governing section", "決定断面")
