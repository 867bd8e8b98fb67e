"""`python -m pqc_ls`."""

from pqc_ls.main import main

if __name__ == "__main__":
    main()
