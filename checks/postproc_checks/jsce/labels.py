"""The manual's terms that several checks use."""

from postproc.plugin import tr

GAMMA_I = tr("Structure factor")
GAMMA_A = tr("Structural analysis factor")
GAMMA_B = tr("Member factor")
GAMMA_C = tr("Material factor, concrete")
GAMMA_S = tr("Material factor, steel")
DURABILITY = tr("Factor for the durability limit state")
THICKNESS = tr("Thickness")
WIDTH = tr("Width")
EFFECTIVE_DEPTH = tr("Effective depth")
TENSION_BARS = tr("Area of the tension bars")
F_CK = tr("Characteristic strength of concrete")
F_CD = tr("Design strength of concrete")
POSITION = tr("Distance from the start (m)")
FACES = {"top": tr("top"), "bottom": tr("bottom")}
PLANES = {"main": tr("main"), "lateral": tr("lateral")}
SECTION = tr("Check section, from the start")
COMPRESSION = tr("Axial compression")
MOMENT = tr("Bending moment")
TENSION_FACE = tr("Face in tension")
MPA = "N/mm²"
PLANE = tr("Plane")
CONCRETE_MODULUS = tr("Young's modulus of concrete")
GAMMA_BC = tr("Member factor, concrete")
CONCRETE_SHARE = tr("Concrete's share")
WEB_CRUSHING = tr("Web crushing")
SHEAR_CAPACITY = tr("Design shear capacity")
BETA_D = tr("Size")
BETA_P = tr("Tension bars")
BETA_N = tr("Axial force")
SHEAR_SPAN = tr("Equivalent shear span")
STEEL_RATIO = tr("Ratio of tension bars")
DESIGN_LIMIT = tr("Design limit")
WATER_CEMENT = tr("Water-cement ratio")
GOVERNING_SECTION = tr("Governing section")
