from epiexp.cli import main

main()
