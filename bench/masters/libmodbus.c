// Reads module 1 with libmodbus until it is stopped. Arguments: PORT BAUD FIRST_COIL COILS PAUSE_MS INPUTS
#include <errno.h>
#include <modbus.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int fail(const char *why) {
  fprintf(stderr, "%s\n", why);
  return 1;
}

int main(int count, char **arguments) {
  if (count != 7) return fail("Six arguments are needed.");
  uint8_t coils[MODBUS_MAX_READ_BITS];
  const struct timespec pause = {0, atof(arguments[5]) * 1e6};
  const char *inputs = arguments[6];
  modbus_t *master = modbus_new_rtu(arguments[1], atoi(arguments[2]), 'N', 8, 1);
  if (!master || modbus_set_slave(master, 1) || modbus_connect(master)) return fail(modbus_strerror(errno));
  for (;;) {
    if (modbus_read_bits(master, atoi(arguments[3]), atoi(arguments[4]), coils) < 0) return fail(modbus_strerror(errno));
    for (int index = 0; inputs[index]; index++) if (coils[index] != inputs[index] - '0') return fail("A wrong value was read.");
    if (pause.tv_nsec > 0) nanosleep(&pause, NULL);
  }
}
