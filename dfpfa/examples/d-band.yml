# A 140 GHz system: four narrower sub-bands, and 3 x 2 subarrays of 8 x 8 antennas.
carrier_hz: 140 GHz
subbands: 4
subband_bandwidth_hz: 2 GHz
subcarriers: 8
antennas: 384
subarrays_x: 3
subarrays_z: 2
subarray_pitch_wavelengths: 30
subarray_travel_wavelengths: 8
user_travel_wavelengths: 4
users: 24
min_range_m: 10
max_range_m: 40
transmit_power_dbm: 33 dBm
