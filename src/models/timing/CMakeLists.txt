ptnest_layer(USES timing_noise)
