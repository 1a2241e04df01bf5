/* A Modbus server that shares no code with pymodbus.
 * Usage: server tcp|DEVICE REGISTER...   It prints its port, or 0, once it is ready. */
#include <arpa/inet.h>
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    int tcp = strcmp(argv[1], "tcp") == 0, listener = -1;
    modbus_t *bus = tcp ? modbus_new_tcp("127.0.0.1", 0) : modbus_new_rtu(argv[1], 9600, 'N', 8, 1);
    modbus_mapping_t *held = modbus_mapping_new(2, 2, argc - 2, argc - 2);
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;
    uint8_t request[MODBUS_MAX_ADU_LENGTH];

    for (int i = 2; i < argc; i++) held->tab_registers[i - 2] = held->tab_input_registers[i - 2] = atoi(argv[i]);
    held->tab_input_bits[0] = held->tab_bits[1] = 1;
    if (tcp) {
        listener = modbus_tcp_listen(bus, 1);
        getsockname(listener, (struct sockaddr *)&address, &size);
    } else if (modbus_set_slave(bus, 1) || modbus_connect(bus)) {
        return 1;
    }
    printf("%d\n", ntohs(address.sin_port));
    fflush(stdout);
    do {
        int length;
        if (tcp) modbus_tcp_accept(bus, &listener);
        while ((length = modbus_receive(bus, request)) >= 0)
            if (length) modbus_reply(bus, request, length, held);
    } while (tcp);
    return 0;
}
