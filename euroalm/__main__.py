import sys

from euroalm.shadowing import explanation, shadowing_files

if __name__ == "__main__":
    if found := shadowing_files():
        sys.exit(f"Error: {explanation(found)}")
    from euroalm.cli import main

    main()
