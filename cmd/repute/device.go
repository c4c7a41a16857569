package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
)

func deviceCommand() *cli.Command {
	return &cli.Command{
		Name:  "device",
		Usage: "give an identity further keys, and have them approve what matters",
		Subcommands: []*cli.Command{
			{
				Name: "request", Usage: "on the device: print a code that asks to join an identity", ArgsUsage: "IDENTITY",
				Flags: nodeFlags(
					&cli.StringFlag{Name: "role", Usage: "the device's `ROLE`: active, or headless, which a new device is by default"},
					&cli.StringFlag{Name: "name", Usage: "a public `NAME` for the device"},
					&cli.StringFlag{Name: "endpoint", Usage: "the public `ADDRESS` at which the device can be reached"},
					&cli.StringFlag{Name: "storage", Usage: "the `SIZE` of the storage it offers, such as 50GB"},
				),
				Action: withNode(requestDevice),
			},
			{
				Name: "add", Usage: "at the main key: add the device that made a code", ArgsUsage: custodyCodeUsage, Flags: actFlags(yesFlag()),
				Action: codeUse{custodyCode, custody.DeviceCode, (*client.Client).AddDevice, "The device belongs to %s."}.action(),
			},
			{
				Name: "update", Usage: "at the main key: take a device's new details", ArgsUsage: custodyCodeUsage, Flags: actFlags(yesFlag()),
				Action: codeUse{custodyCode, custody.DeviceCode, (*client.Client).UpdateDevice, "The device of %s is updated."}.action(),
			},
			{Name: "list", Usage: "list an identity's devices", ArgsUsage: "[IDENTITY]", Flags: nodeFlags(), Action: ask(askCustody, printDevices)},
			{Name: "remove", Usage: "remove a device, and freeze its key for good", ArgsUsage: "NAME|FINGERPRINT|KEY", Flags: actFlags(), Action: act(removeDevice)},
			{Name: "quorum", Usage: "require K active devices to approve high-value acts", ArgsUsage: "K", Flags: actFlags(yesFlag()), Action: act(setDeviceQuorum)},
			{
				Name: "approve", Usage: "on an active device: approve a high-value act", ArgsUsage: custodyCodeUsage, Flags: actFlags(yesFlag()),
				Action: codeUse{custodyCode, custody.ActCode, (*client.Client).ApproveAct, "Approved for %s. Now run the command again where it was refused."}.action(),
			},
		},
	}
}

func requestDevice(c *cli.Context, node *client.Client) error {
	subject, err := custodyIdentity(c)
	if err != nil {
		return err
	}
	storage, err := humanize.ParseBytes(cmp.Or(c.String("storage"), "0"))
	if err != nil || storage > math.MaxInt64 {
		return usagef("--storage takes a size such as 500MB or 2TiB, not %q", c.String("storage"))
	}
	issued, err := node.RequestDevice(c.Context, wire.DeviceRequest{
		Identity: subject, Role: c.String("role"), Name: c.String("name"), Endpoint: c.String("endpoint"), StorageBytes: int64(storage),
	})
	if err != nil {
		return err
	}
	return showIssuedCode(c, issued, fmt.Sprintf("At the main key of %s, give the code to `repute device add`, or to `repute device update` if it has this device already.", issued.Identity.Words))
}

func printDevices(w io.Writer, held wire.Custody) {
	list(w, held.Devices, held.Identity.Words+" has no devices.", row{"NAME", "ROLE", "FINGERPRINT", "ENDPOINT", "STORAGE", "REPORTED BUILD"}, func(d wire.CustodyDevice) row {
		return row{d.Name, d.Role, d.Fingerprint, cmp.Or(d.Endpoint, "-"), humanize.Bytes(uint64(d.StorageBytes)), fmt.Sprintf("%.16s", d.BuildDigest)}
	})
	if held.Quorum > 0 {
		say(w, "A high-value act needs the approval of %d of the active devices.", held.Quorum)
	}
}

func removeDevice(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	device, err := argument(c)
	if err == nil {
		sent, err = node.RemoveDevice(c.Context, device)
	}
	return sent, "The device is removed, and its key is frozen.", err
}

func setDeviceQuorum(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	text, err := argument(c)
	if err != nil {
		return sent, "", err
	}
	quorum, err := strconv.Atoi(text)
	if err != nil {
		return sent, "", usagef("K is a number of devices, or 0 for none, not %q", text)
	}
	done = "High-value acts need no approval."
	if quorum > 0 {
		done = fmt.Sprintf("A high-value act needs the approval of %d of the active devices.", quorum)
		err = confirm(c, "If you are ever left with fewer active devices than %d, only guardians can change this identity's keys again.", quorum)
	}
	if err == nil {
		sent, err = node.SetDeviceQuorum(c.Context, quorum)
	}
	return sent, done, err
}
