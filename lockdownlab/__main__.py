from lockdownlab.cli import main

main()
