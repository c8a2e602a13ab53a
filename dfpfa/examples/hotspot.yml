# A dense indoor hot spot: 120 handsets within 8 m of an array raised 2.5 m above them.
users: 120
min_range_m: 2
max_range_m: 8
sector_deg: 100
array_height_m: 2.5
height_spread_m: 0.6
transmit_power_dbm: 1 W
noise_figure_db: 8
temperature_k: 295
water_vapour_g_per_m3: 9
