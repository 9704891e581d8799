from wfst_st.cli.main import main

main()
