"""Where every library of the engine has a wheel: Windows x64, macOS on Apple silicon, and Linux x86-64.

`make check-lock` holds these limits against the lock.
"""

PYTHONS = ((3, 11), (3, 12), (3, 13))
MIN_MACOS = 14
MIN_GLIBC = (2, 35)
