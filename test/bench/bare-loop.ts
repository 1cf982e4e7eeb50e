// The baseline for a round trip: serialport and nothing else. Prints the microseconds per status query.
import { SerialPort } from 'serialport';

const [path, count] = [process.argv[2], Number(process.argv[3])];
const STATUS = Buffer.of(0x1a);
const port = new SerialPort({ path, baudRate: 9600, rtscts: true }, () => {
  const start = performance.now();
  let answered = 0;
  port.on('data', () => {
    if (++answered < count) {
      port.write(STATUS);
    } else {
      console.log(((performance.now() - start) * 1000) / count);
      process.exit();
    }
  });
  port.write(STATUS);
});
