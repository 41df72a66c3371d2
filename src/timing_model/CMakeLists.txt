ptnest_layer(USES toas)
