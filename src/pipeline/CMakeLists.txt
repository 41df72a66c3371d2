ptnest_layer(USES core astro series posterior campaign follow_up known_pulsar)
