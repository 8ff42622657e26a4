"""A script that runs pyreadstat in a process of its own, since a damaged file can crash it.

It takes pickled calls on standard input, and answers each on standard output. It imports nothing
from wearout, so as to start quickly.
"""

import io
import pickle
import sys


def main() -> None:
    """Take the reader's name and the file's bytes, then answer calls until the input ends."""
    import pyreadstat

    reader, content = pickle.load(sys.stdin.buffer)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        keywords = pickle.load(sys.stdin.buffer)
        answer: object
        try:
            columns, about = getattr(pyreadstat, reader)(
                io.BytesIO(content), output_format="dict", **keywords
            )
            answer = ({} if "usecols" in keywords else columns), vars(about)
        except MemoryError:
            answer = MemoryError()
        except Exception as error:  # The parent words every failure alike.
            answer = ValueError(str(error))
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
