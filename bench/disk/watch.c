// Loaded into Node-RED with LD_PRELOAD, so that it sees every thread. For the files of the stored state, it adds a
// line to $BENCH_DISK/log after each write ("write BYTES") and each flush ("flush 0").
// While $BENCH_DISK/journal exists, it does so for the journal's files too.
// While $BENCH_DISK/slow exists, each such write takes 2 s.
// While $BENCH_DISK/no-flush exists, flushes are counted and not carried out.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

static int folder = -1, log_file = -1;

__attribute__((constructor)) static void open_log(void) {
  const char *path = getenv("BENCH_DISK");
  if (path) folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  log_file = openat(folder, "log", O_WRONLY | O_APPEND | O_CLOEXEC);
}

static int is_set(const char *name) { return faccessat(folder, name, F_OK, 0) == 0; }

static int is_state_file(int fd) {
  char link[32], path[PATH_MAX] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
  if (readlink(link, path, sizeof path - 1) <= 0) return 0;
  return strstr(path, "/rs485-io-state") || (strstr(path, "/rs485-io-journal/") && is_set("journal"));
}

static void note(const char *what, long bytes) {
  char line[48];
  int error = errno;
  syscall(SYS_write, log_file, line, snprintf(line, sizeof line, "%s %ld\n", what, bytes));
  errno = error;
}

static ssize_t watched_write(long call, int fd, const void *data, size_t count, off_t offset) {
  int watched = is_state_file(fd);
  struct timespec left = {.tv_sec = 2};
  if (watched && is_set("slow"))
    while (nanosleep(&left, &left) != 0) continue;
  ssize_t written = syscall(call, fd, data, count, offset, 0);
  if (watched && written > 0) note("write", written);
  return written;
}

// A rename is made to last by a flush of its folder, so those count too.
static int watched_flush(long call, int fd) {
  struct stat file;
  int watched = is_state_file(fd) || (fstat(fd, &file) == 0 && S_ISDIR(file.st_mode));
  int result = watched && is_set("no-flush") ? 0 : syscall(call, fd);
  if (watched) note("flush", 0);
  return result;
}

ssize_t write(int fd, const void *data, size_t count) { return watched_write(SYS_write, fd, data, count, 0); }

ssize_t writev(int fd, const struct iovec *parts, int count) { return watched_write(SYS_writev, fd, parts, count, 0); }

ssize_t pwrite64(int fd, const void *data, size_t count, off64_t offset) {
  return watched_write(SYS_pwrite64, fd, data, count, offset);
}

int fsync(int fd) { return watched_flush(SYS_fsync, fd); }

int fdatasync(int fd) { return watched_flush(SYS_fdatasync, fd); }
