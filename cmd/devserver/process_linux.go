package main

import "syscall"

// dieWithParent ends the child even if the dev server is killed outright.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGKILL }
