// Preloaded into the program, it stands in for a file system with a fault:
//   FAULT_NO_LOCKS         locks are refused, as on Lustre mounted without them
//   FAULT_WRITE=TEXT       writing to a file whose path holds TEXT fails
//   FAULT_READ=TEXT        or reading from it
//   FAULT_RANK=N           ... on this rank alone
//   FAULT_MIN_BYTES=N      ... for transfers of at least this size

#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(function)*)dlsym(RTLD_NEXT, #function))

static int fail(int error) {
  errno = error;
  return -1;
}

static long number(const char* variable) {
  return getenv(variable) != NULL ? atol(getenv(variable)) : 0;
}

static int is_faulty(const char* variable, int descriptor, size_t bytes) {
  const char* text = getenv(variable);
  const char* rank = getenv("PMI_RANK") != NULL ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK";
  if (text == NULL || number("FAULT_RANK") != number(rank)) return 0;
  char link[64];
  char path[PATH_MAX] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  return (long)bytes >= number("FAULT_MIN_BYTES") && readlink(link, path, sizeof path - 1) > 0 &&
         strstr(path, text) != NULL;
}

static int write_fails(int descriptor, size_t bytes) {
  return is_faulty("FAULT_WRITE", descriptor, bytes);
}

ssize_t read(int descriptor, void* data, size_t bytes) {
  return is_faulty("FAULT_READ", descriptor, bytes) ? fail(EIO)
                                                    : REAL(read)(descriptor, data, bytes);
}

ssize_t pread(int descriptor, void* data, size_t bytes, off_t at) {
  return is_faulty("FAULT_READ", descriptor, bytes) ? fail(EIO)
                                                    : REAL(pread)(descriptor, data, bytes, at);
}

int flock(int descriptor, int operation) {
  return getenv("FAULT_NO_LOCKS") != NULL ? fail(ENOSYS) : REAL(flock)(descriptor, operation);
}

int fcntl(int descriptor, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const int locks = command == F_SETLK || command == F_SETLKW || command == F_GETLK;
  if (locks && getenv("FAULT_NO_LOCKS") != NULL) return fail(ENOSYS);
  return REAL(fcntl)(descriptor, command, argument);
}

ssize_t write(int descriptor, const void* data, size_t bytes) {
  return write_fails(descriptor, bytes) ? fail(EIO) : REAL(write)(descriptor, data, bytes);
}

ssize_t pwrite(int descriptor, const void* data, size_t bytes, off_t at) {
  return write_fails(descriptor, bytes) ? fail(EIO) : REAL(pwrite)(descriptor, data, bytes, at);
}

ssize_t writev(int descriptor, const struct iovec* parts, int count) {
  return write_fails(descriptor, parts->iov_len) ? fail(EIO)
                                                 : REAL(writev)(descriptor, parts, count);
}

ssize_t pwritev(int descriptor, const struct iovec* parts, int count, off_t at) {
  return write_fails(descriptor, parts->iov_len) ? fail(EIO)
                                                 : REAL(pwritev)(descriptor, parts, count, at);
}
