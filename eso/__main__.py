from eso.own_packages import leave_working_folder

if __name__ == "__main__":
    leave_working_folder()

    from eso.cli import main

    main()
