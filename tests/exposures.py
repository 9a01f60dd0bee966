"""`[durability.NAME]` and `[ageing.NAME]` tables that several tests start from."""

BASE = {
    "service_life": "50 year",
    "cover": "90 mm",
    "water_cement": 0.45,
    "cement": "ordinary",
    "surface_chloride": "9 kg/m3",
}
BARS = {
    "bar_diameter": "22 mm",
    "bar_spacing": "150 mm",
    "bar_position": "slab",
    "concrete": "30 MPa",
    "temperature": "20 ℃",
    "humidity": "40 %",
    "oxygen": "20 %",
    "rain_interval": "30 day",
}
AGEING = {
    "ages": ["100 year"],
    "rate": "0.05 mm/year",
    "onset": "10 year",
    "bar_diameter": "25 mm",
    "stirrup_diameter": "13 mm",
}


def cracking(**bars):
    return {"limit_state": "no_cracking", "corrosion": BARS | bars}
