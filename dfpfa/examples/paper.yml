# The paper's Table I. These are the defaults; `dfpfa init` lists our assumptions beside them.
carrier_hz: 300 GHz
subbands: 6
subband_bandwidth_hz: 5 GHz
subcarriers: 5
antennas: 1024
subarray_travel_wavelengths: 10
users: 50
transmit_power_dbm: 40 dBm
selection_threshold: 0.8
particles: 40
iterations: 50
c1: 1.7
c2: 1.7
