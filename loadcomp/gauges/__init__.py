"""Tank gauges, draught sensors and door contacts over Modbus. Nothing here ever writes to a device."""
