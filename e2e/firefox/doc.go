// Package firefox runs the todo example and the typing scenarios in Firefox, over
// WebDriver BiDi. Its tests have the build tag firefox: run make test-firefox.
package firefox
