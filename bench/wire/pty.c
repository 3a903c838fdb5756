// The far end of a pty, on time to some microseconds. It knows nothing of Modbus: it stamps what the master writes, and
// writes what it is told when it is told. Times are milliseconds on CLOCK_MONOTONIC, which all processes share.
//
//   prints  port PATH          the device that the master opens
//           heard TIME HEX     the master has written these bytes
//           sent DUE TIME      the bytes that were due at DUE went out at TIME
//   reads   DUE HEX            write these bytes at DUE, in place of any that still wait
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

// Waking up takes a while, so it wakes this early and watches the clock.
#define EARLY_MS 0.15

static unsigned char reply[256];
static size_t reply_length;
static double due;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static int open_pty(void) {
  struct termios raw;
  int pty = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  // The master's end stays open here too, so that a master which reopens its port causes no hang-up.
  int port = pty < 0 || grantpt(pty) || unlockpt(pty) ? -1 : open(ptsname(pty), O_RDWR | O_NOCTTY);
  if (port < 0 || tcgetattr(port, &raw)) {
    perror("pty");
    exit(1);
  }
  cfmakeraw(&raw);
  tcsetattr(port, TCSANOW, &raw);
  return pty;
}

static void hear(int pty) {
  unsigned char bytes[1024];
  double time = now();
  ssize_t length = read(pty, bytes, sizeof bytes);
  if (length <= 0) return;
  printf("heard %.4f ", time);
  for (ssize_t index = 0; index < length; index++) printf("%02x", bytes[index]);
  printf("\n");
  fflush(stdout);
}

// Each order is written whole, and is shorter than a pipe's buffer, so a read never ends inside one.
static void take_orders(void) {
  static char text[1 << 17];
  ssize_t length = read(STDIN_FILENO, text, sizeof text - 1);
  if (length <= 0) exit(0);
  text[length] = 0;
  for (char *line = strtok(text, "\n"); line; line = strtok(NULL, "\n")) {
    char *hex;
    due = strtod(line, &hex);
    for (reply_length = 0; reply_length < sizeof reply && sscanf(hex + 1 + 2 * reply_length, "%2hhx", reply + reply_length) == 1;) reply_length++;
  }
}

// The report is not flushed: it goes with the next request, so that its reader does not take the CPU from the master now.
static void send_reply(int pty) {
  double time;
  while ((time = now()) < due) {}
  if (write(pty, reply, reply_length) > 0) printf("sent %.4f %.4f\n", due, time);
  reply_length = 0;
}

int main(void) {
  int pty = open_pty();
  struct pollfd watched[] = {{.fd = pty, .events = POLLIN}, {.fd = STDIN_FILENO, .events = POLLIN}};
  prctl(PR_SET_TIMERSLACK, 1);
  printf("port %s\n", ptsname(pty));
  fflush(stdout);
  for (;;) {
    double left = due - EARLY_MS - now();
    if (reply_length > 0 && left <= 0) {
      send_reply(pty);
      continue;
    }
    struct timespec limit = {left / 1e3, (long long)(left * 1e6) % 1000000000};
    if (ppoll(watched, 2, reply_length > 0 ? &limit : NULL, NULL) <= 0) continue;
    if (watched[0].revents) hear(pty);
    if (watched[1].revents) take_orders();
  }
}
