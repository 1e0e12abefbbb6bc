/* The commands of imslab. Each gets its own name as argv[0] and returns an `enum cli_status`. */
#pragma once

/* lab/cli */
int up_command(int argc, char **argv);
int down_command(int argc, char **argv);
int status_command(int argc, char **argv);
int flush_command(int argc, char **argv);
int deregister_command(int argc, char **argv);
int reauthenticate_command(int argc, char **argv);
int bearer_loss_command(int argc, char **argv);
int init_command(int argc, char **argv);
int doctor_command(int argc, char **argv);

/* lab/validate */
int rules_command(int argc, char **argv);
int validate_command(int argc, char **argv);
int matrix_command(int argc, char **argv);

/* lab/run */
int list_command(int argc, char **argv);
int run_command(int argc, char **argv);

/* lab/check */
int check_command(int argc, char **argv);

/* lab/report */
int show_command(int argc, char **argv);
int report_command(int argc, char **argv);

/* lab/user */
int user_command(int argc, char **argv);
